// Starts every part. Data goes one way: controls → state → feed → views.

import { startDownloads } from "./controls/downloads.js";
import { startDrawing } from "./controls/draw.js";
import { startFields } from "./controls/fields.js";
import { startLessons } from "./controls/lessons.js";
import { startMenus } from "./controls/menus.js";
import { startModelPanel } from "./controls/model-panel.js";
import { startParameters } from "./controls/parameters.js";
import { startPresenting } from "./controls/present.js";
import { startSharing } from "./controls/share.js";
import { startSliders } from "./controls/sliders.js";
import { startUndo } from "./controls/undo.js";
import { startUploads } from "./controls/upload.js";
import { startWiderPanel } from "./controls/wider-panel.js";
import { startFeed } from "./data/feed.js";
import { startLink } from "./data/link.js";
import { startPlayer } from "./data/player.js";
import { startProperties } from "./data/properties.js";
import { startViews } from "./views/index.js";
import { startStatus } from "./views/status.js";
import { startTheorems } from "./views/theorems.js";

// What assets/components.js hands over from Dash.
export { callbackRefused, propertyWritten } from "./data/properties.js";
export { stepEnded } from "./views/python-study.js";

startFields();
startSliders();
startWiderPanel();
startParameters();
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
startProperties();
await startLink();
startUndo();
document.body.classList.add("started");
