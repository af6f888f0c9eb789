// Share: a link to this screen, and the same for an iframe.

import { byId, config, setText } from "../base/page.js";
import { currentLink } from "../data/link.js";
import { player } from "../data/player.js";

async function copy(box, what) {
  box.select();
  // The clipboard interface is missing on a lab server without TLS.
  const copied = await (navigator.clipboard?.writeText(box.value) ?? Promise.reject()).then(
    () => true,
    () => document.execCommand("copy"),
  );
  setText(byId("share-status"), copied ? `The ${what} is copied.` : `Copy the ${what} from below.`);
}

function share() {
  const linkAs = (embed) => currentLink({ t: player.linkTime, present: "0", embed });
  const source = linkAs("1").replaceAll("&", "&amp;");
  byId("share-link").value = linkAs("0");
  byId("share-embed").value =
    `<iframe src="${source}" title="Traffic that looks ahead" width="100%" height="620"></iframe>`;
  byId("share-dialog").showModal();
  copy(byId("share-link"), "link");
}

export function startSharing() {
  const sites = config.embedOrigins.map((site) => (site === "*" ? "any site" : site)).join(", ");
  setText(
    byId("share-sites"),
    sites
      ? `This server may be embedded by ${sites}.`
      : "No other site may embed this server until its owner lists it in NLCL_EMBED_ORIGINS.",
  );
  byId("share").addEventListener("click", share);
  byId("share-copy").addEventListener("click", () => copy(byId("share-embed"), "embed code"));
  const full = byId("open-in-full");
  for (const event of ["pointerdown", "focus"]) {
    full.addEventListener(event, () => {
      full.href = currentLink({ t: player.linkTime, embed: "0" });
    });
  }
}
