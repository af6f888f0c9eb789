// Starts every part. Data goes one way: controls → state → feed → views.

import { startDownloads } from "./controls/downloads.js";
import { startDrawing } from "./controls/draw.js";
import { startFields } from "./controls/fields.js";
import { startLessons } from "./controls/lessons.js";
import { startMenus } from "./controls/menus.js";
import { startModelPanel } from "./controls/model-panel.js";
import { startPresenting } from "./controls/present.js";
import { startSharing } from "./controls/share.js";
import { startSliders } from "./controls/sliders.js";
import { startUndo } from "./controls/undo.js";
import { startUploads } from "./controls/upload.js";
import { startFeed } from "./data/feed.js";
import { startLink } from "./data/link.js";
import { startPlayer } from "./data/player.js";
import { startViews } from "./views/index.js";
import { startStatus } from "./views/status.js";
import { startTheorems } from "./views/theorems.js";

startFields();
startSliders();
startPlayer();
startLessons();
startPresenting();
startViews();
startFeed();
startStatus();
startTheorems();
startModelPanel();
startMenus();
startDownloads();
startDrawing();
startUploads();
startSharing();
startLink();
startUndo();
document.body.classList.add("started");
