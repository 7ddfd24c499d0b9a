// Checks requests with the standardwebhooks package, and prints how many passed.
// Usage: node verify-webhooks.mjs SECRET FILE    FILE is a JSON array of { headers, body }.
import { readFileSync } from "node:fs";
import { Webhook } from "standardwebhooks";

const verifier = new Webhook(process.argv[2]);
const passes = ({ headers, body }) => {
  try {
    verifier.verify(body, headers);
    return true;
  } catch {
    return false;
  }
};
console.log(JSON.parse(readFileSync(process.argv[3], "utf8")).filter(passes).length);
