// Fills a site's layout for one page, with what search engines and link previews read.
import { Container } from "../../values/container.js";
import type { Dict } from "../../values/dict.js";
import { display } from "../../values/display.js";
import { escapeXml, rewrite } from "../support/rewrite.js";
import { trim } from "../support/whitespace.js";
import { folderOf, isRemote, wayUp, within } from "./addresses.js";

export interface Page {
  readonly settings: Dict | null;
  readonly route: string;
  readonly title: string;
  readonly description: string;
  readonly navigation: string;
  readonly content: string;
  readonly meta: Dict | null;
}

/** What is said of the page, as plain text. A field that does not apply is empty. */
interface Summary {
  readonly siteTitle: string;
  readonly title: string;
  readonly description: string;
  readonly author: string;
  readonly url: string;
  readonly image: string;
  readonly isArticle: boolean;
  readonly published: string;
}

/** Kujo's, which its generator's pages carry unless they have their own. */
const DEFAULTS = { author: "Robert DeVore", keywords: "SSG, Static Site Generator", language: "en" };

function field(dict: Dict | null, key: string): string {
  const value = dict?.get(key) ?? "";
  return value instanceof Container ? "" : display(value);
}

function summaryOf({ settings, meta, route, title, description }: Page): Summary {
  const own = (key: string): string => trim(field(meta, key));
  const siteUrl = trim(field(settings, "site_url"));
  const absolute = (address: string): string =>
    siteUrl === "" || isRemote(address) ? address : within(siteUrl, address);
  const [canonical, picture] = [own("canonical"), own("featured_image")];
  const image = picture && absolute(picture);
  const isRelative = siteUrl === "" && image !== "" && !isRemote(image) && !image.startsWith("/");
  const isArticle = own("og_type").toLowerCase() === "article";
  return {
    siteTitle: field(settings, "site_title"),
    title: own("seo_title") || title,
    description: own("seo_description") || description || trim(field(settings, "site_tagline")),
    author: own("author") || DEFAULTS.author,
    url: canonical ? absolute(canonical) : siteUrl && within(siteUrl, `/${folderOf(route)}`),
    image: isRelative ? wayUp(route) + image : image,
    isArticle,
    published: isArticle ? own("published_iso") : "",
  };
}

function windowTitle({ title, siteTitle }: Summary): string {
  return Array.from(new Set([trim(title), trim(siteTitle)]))
    .filter((part) => part !== "")
    .join(" | ");
}

function metaTag(attribute: "name" | "property", key: string, content: string): string {
  return content && `<meta ${attribute}="${key}" content="${escapeXml(content)}">`;
}

function structuredData(page: Summary): string {
  const json = JSON.stringify({
    "@context": "https://schema.org",
    "@type": page.isArticle ? "BlogPosting" : "WebSite",
    headline: page.title,
    name: page.title,
    description: page.description,
    url: page.url,
    image: page.image || undefined,
    author: page.isArticle ? { "@type": "Person", name: page.author } : undefined,
    datePublished: page.published || undefined,
    publisher: { "@type": "Organization", name: page.siteTitle },
  });
  // These two would end the element early, or keep it from ending.
  const inert = rewrite(json, /<(?=\/script|!--)/gi, () => "\\u003c");
  return `<script type="application/ld+json">${inert}</script>`;
}

/** In one pass, so that a title which holds a placeholder stays text. Unknown placeholders stay too. */
function fill(template: string, html: Record<string, string>): string {
  return rewrite(template, /\{\{([a-z_]+)\}\}/g, ([whole, key]) =>
    Object.hasOwn(html, key) ? html[key] : whole,
  );
}

export function renderLayout(template: string, page: Page): string {
  const { settings, meta } = page;
  const summary = summaryOf(page);
  const top = wayUp(page.route);
  const siteTitle = escapeXml(summary.siteTitle);
  const description = escapeXml(summary.description);
  const language = escapeXml(trim(field(meta, "lang")).toLowerCase() || DEFAULTS.language);
  const hasFeed = trim(field(settings, "site_url")) !== "" && settings?.get("no_aux") !== true;
  const ofPage = {
    content: page.content,
    lang: language,
    page_title: escapeXml(windowTitle(summary)),
    relative_path: top,
    home_path: `${top}index.html`,
    stylesheet_path: `${top}assets/css/style${settings?.get("minify") === true ? ".min" : ""}.css`,
    favicon_tag: `<link rel="icon" type="image/svg+xml" href="${top}favicon.svg">`,
    rss_link_tag: hasFeed
      ? `<link rel="alternate" type="application/rss+xml" title="${siteTitle}" href="${top}feed/index.xml">`
      : "",
    canonical_tag: summary.url && `<link rel="canonical" href="${escapeXml(summary.url)}">`,
    author_meta: escapeXml(summary.author),
    meta_description: description,
    seo_description: description,
    seo_title: escapeXml(summary.title),
    seo_keywords: escapeXml(trim(field(meta, "seo_keywords")) || DEFAULTS.keywords),
    og_type: summary.isArticle ? "article" : "website",
    og_url: escapeXml(summary.url),
    og_locale: language === "en" ? "en_US" : rewrite(language, /-/g, () => "_"),
    og_image_tag: metaTag("property", "og:image", summary.image),
    og_article_tags:
      metaTag("property", "article:published_time", summary.published) +
      metaTag("property", "article:author", summary.isArticle ? summary.author : ""),
    twitter_image_tag: metaTag("name", "twitter:image", summary.image),
    json_ld: structuredData(summary),
  };
  return fill(template, {
    ...ofPage,
    site_name: siteTitle,
    site_title: siteTitle,
    site_tagline: escapeXml(field(settings, "site_tagline")),
    // One menu serves pages at any depth, through placeholders such as `relative_path`.
    navigation: fill(page.navigation, ofPage),
  });
}
