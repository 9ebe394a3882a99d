import { lookup } from "node:dns";
import { BlockList, isIP, type LookupFunction } from "node:net";
import { Refusal } from "./resources.js";

const PRIVATE_RANGES = [
  ...["0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12"],
  ...["192.168.0.0/16", "224.0.0.0/3", "::/127", "fc00::/7", "fe80::/10", "ff00::/8"],
];

const family = (address: string): "ipv4" | "ipv6" => (address.includes(":") ? "ipv6" : "ipv4");

// A BlockList also matches the IPv6 spelling of an IPv4 address.
const privateAddresses = new BlockList();
for (const [address, bits] of PRIVATE_RANGES.map((range) => range.split("/"))) {
  privateAddresses.addSubnet(address, Number(bits), family(address));
}

function refusalOf(address: string): Refusal | undefined {
  if (!privateAddresses.check(address.split("%")[0], family(address))) return undefined;
  const reason = `blocked by outbound destination policy 'deny_private' (${address} is not a public address)`;
  return new Refusal(`${reason}; name the host in --allow-net-client=HOST to allow it`, "PERMISSION_DENIED");
}

/** The addresses are checked as the connection is made, so a name cannot change its answer afterwards. */
const publicLookup: LookupFunction = (host, options, done) =>
  lookup(host, options, (error, found, foundFamily) => {
    const addresses = typeof found === "string" ? [found] : (found ?? []).map(({ address }) => address);
    done(error ?? addresses.map(refusalOf).find(Boolean) ?? null, found, foundFamily);
  });

/** The `lookup` option for a connection. Node looks up names only, so an address is checked here. */
export function lookupFor(host: string, publicOnly: boolean): LookupFunction {
  if (!publicOnly) return lookup as LookupFunction;
  const refusal = isIP(host) ? refusalOf(host) : undefined;
  if (refusal) throw refusal;
  return publicLookup;
}
