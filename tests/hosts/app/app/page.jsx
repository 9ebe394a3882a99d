"use client";
import { useEffect } from "react";
import compiled from "../compiled/web/index.js";
import { exercise } from "../exercise.js";

export default function Page() {
  useEffect(() => void exercise(compiled).then((results) => (globalThis.results = results)), []);
  return null;
}
