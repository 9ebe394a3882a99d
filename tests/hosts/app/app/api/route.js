import { exerciseServer } from "../../on-server.js";

export async function GET() {
  return Response.json(await exerciseServer());
}
