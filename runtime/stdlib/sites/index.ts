import { native, type Builtin } from "../../values/builtin.js";
import { display } from "../../values/display.js";
import { List } from "../../values/list.js";
import { MAX_TERMS, renderCard } from "./card.js";
import { renderLayout } from "./layout.js";
import { posts } from "./posts.js";

/** The builtins that Kujo has for its static site generator. */
export const sites: readonly Builtin[] = [
  native(
    "render_layout_native(template: string, settings: dict | null, route: string, title: any, description: any, navigation: string, content: string, meta: dict | null) -> string",
    "A page of Kujo's site generator: the template with `{{content}}`, `{{navigation}}`, `{{page_title}}` and its other placeholders filled. `navigation` and `content` are HTML, and the rest is escaped.",
    (template, settings, route, title, description, navigation, content, meta) =>
      renderLayout(template, {
        settings,
        route,
        title: display(title ?? ""),
        description: display(description ?? ""),
        navigation,
        content,
        meta,
      }),
  ),
  native(
    "render_listing_card(route: any, title: any, excerpt: any, image: any, terms: any, label: any) -> string",
    "The `<li>` that stands for a page in a listing, with up to three of the array `terms` as tags. All of it is escaped.",
    (route, title, excerpt, image, terms, label) =>
      renderCard({
        route: display(route),
        title: display(title),
        excerpt: display(excerpt),
        image: display(image),
        terms: terms instanceof List ? terms.items.slice(0, MAX_TERMS).map((term) => display(term)) : [],
        label: display(label),
      }),
  ),
  ...posts,
];
