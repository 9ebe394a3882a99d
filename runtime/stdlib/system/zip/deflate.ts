import { Lazy } from "../../lazy.js";

export const fflate = new Lazy(() => import("fflate"), "fflate");
