// In-memory SCIM 2.0 test peer. Schema checks, filter parsing and PATCH are SCIMMY's; storage is ours.
// Usage: node scim-server.mjs PORT [TOKEN]    PORT 0 picks a free one. Prints "listening <base url>".
import { randomUUID } from "node:crypto";
import express from "express";
import SCIMMY from "scimmy";
import SCIMMYRouters from "scimmy-routers";

const port = Number(process.argv[2] ?? 0);
const token = process.argv[3] ?? "test-token";
const users = new Map();
// Indexes, so that a search does not take longer with every user.
const byUserName = new Map();
const byExternalId = new Map();
const notFound = (id) => new SCIMMY.Types.Error(404, null, `Resource ${id} not found`);

// SCIMMY compares strings case-sensitively, but userName is caseExact=false (RFC 7643 4.1.1).
function match(filter) {
  const keys = filter.length === 1 ? Object.keys(filter[0]) : [];
  const [key, expr] = keys.length === 1 ? [keys[0].toLowerCase(), filter[0][keys[0]]] : [];
  const stored = (ids) => [...ids].map((id) => users.get(id)).filter(Boolean);
  if (expr?.[0] === "eq" && key === "username") {
    const name = String(expr[1]).toLowerCase();
    return stored([byUserName.get(name)]).filter((u) => u.userName.toLowerCase() === name);
  }
  return filter.match(expr?.[0] === "eq" && key === "externalid" ? stored(byExternalId.get(expr[1]) ?? []) : [...users.values()]);
}

SCIMMY.Resources.declare(SCIMMY.Resources.User.extend(SCIMMY.Schemas.EnterpriseUser, false))
  .ingress((resource, instance) => {
    const old = resource.id ? users.get(resource.id) : undefined;
    if (resource.id && !old) throw notFound(resource.id);
    const data = JSON.parse(JSON.stringify(instance));
    const id = resource.id ?? randomUUID();
    const name = data.userName.toLowerCase();
    const holder = users.get(byUserName.get(name));
    if (holder && holder.id !== id && holder.userName.toLowerCase() === name)
      throw new SCIMMY.Types.Error(409, "uniqueness", "userName is already taken");
    byUserName.set(name, id);
    byExternalId.set(data.externalId, (byExternalId.get(data.externalId) ?? new Set()).add(id));
    const now = new Date().toISOString();
    const user = { ...data, id, meta: { created: old?.meta.created ?? now, lastModified: now } };
    users.set(id, user);
    return user;
  })
  .egress((resource) => {
    if (resource.id) {
      if (!users.has(resource.id)) throw notFound(resource.id);
      return users.get(resource.id);
    }
    return resource.filter ? match(resource.filter) : [...users.values()];
  })
  .degress((resource) => {
    if (!users.delete(resource.id)) throw notFound(resource.id);
  });

const app = express();
app.set("etag", false); // Express's own weak ETags are not SCIM versions.
// Express 5 re-parses req.query on every read, losing scimmy-routers' cast of startIndex and count.
if (!process.env.NO_QUERY_FIX)
  app.use((req, _res, next) => {
    Object.defineProperty(req, "query", { value: { ...req.query }, writable: true });
    next();
  });
app.use("/scim/v2", new SCIMMYRouters({
  type: "bearer",
  handler: (req) => {
    if (req.header("authorization") !== `Bearer ${token}`) throw new Error("Bad or missing bearer token");
    return "test-client";
  },
  baseUri: (req) => `http://127.0.0.1:${req.socket.localPort}`,
}));
const server = app.listen(port, "127.0.0.1", (error) => {
  if (error) throw error;
  console.log(`listening http://127.0.0.1:${server.address().port}/scim/v2`);
});
