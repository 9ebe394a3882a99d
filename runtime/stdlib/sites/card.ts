// One entry of a listing page. The markup is that which Kujo's site generator styles.
import { escapeXml } from "../support/rewrite.js";
import { trim } from "../support/whitespace.js";
import { folderOf, isRemote, within } from "./addresses.js";

export interface Card {
  readonly route: string;
  readonly title: string;
  readonly excerpt: string;
  readonly image: string;
  readonly terms: readonly string[];
  readonly label: string;
}

export const MAX_TERMS = 3;

/** A listing may be at any depth, so its images are addressed from the top of the site. */
function imageAddress(image: string): string {
  let start = 0;
  while (image.startsWith("./", start) || image.startsWith("../", start))
    start = image.indexOf("/", start) + 1;
  const address = image.slice(start);
  return isRemote(address) ? address : within("", address);
}

function picture({ image, title }: Card): string {
  if (trim(image) === "") return '<span class="listing-card-image-placeholder" aria-hidden="true"></span>';
  return (
    `<img src="${escapeXml(imageAddress(trim(image)))}" alt="Featured image for ${escapeXml(title)}"` +
    ' class="listing-card-image" loading="lazy" decoding="async">'
  );
}

export function renderCard(card: Card): string {
  const href = `href="/${escapeXml(folderOf(card.route))}"`;
  const tags = card.terms.map((term) => `<span class="tag listing-tag">${escapeXml(term)}</span>`).join("");
  return [
    '<li class="listing-card">',
    `<a class="listing-card-image-link" ${href}>${picture(card)}</a>`,
    '<div class="listing-card-body">',
    tags && `<div class="listing-card-tags">${tags}</div>`,
    `<h2 class="listing-card-title"><a ${href} class="text-links">${escapeXml(card.title)}</a></h2>`,
    `<p class="listing-card-excerpt">${escapeXml(card.excerpt)}</p>`,
    `<a ${href} class="listing-card-button">${escapeXml(trim(card.label) || "Read More")}</a>`,
    "</div></li>",
  ].join("");
}
