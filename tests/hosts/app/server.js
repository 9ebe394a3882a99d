import { exerciseServer } from "./on-server.js";

exerciseServer().then((results) => console.log(JSON.stringify(results)));
