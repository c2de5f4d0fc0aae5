/** A link's URL as the fields of a form, and back. The service judges whether it is right. */

/** @typedef {{scheme: string, host: string, port: string, options: Record<string, string>}} Link */

export const SERIAL = "modbus+rtu";
export const OPC_UA = "opc.tcp";
export const SCHEMES = Object.entries({
  "modbus+tcp": "Modbus TCP",
  [SERIAL]: "Modbus RTU",
  "modbus+rtu+tcp": "RTU over TCP",
  [OPC_UA]: "OPC UA",
});

/** @param {string} url @returns {Link} `host` is a serial link's device, and `port` includes a path. */
export function linkOf(url) {
  const [, scheme = "modbus+tcp", place = "", query = ""] =
    /^(.+?):\/\/([^?]*)\??(.*)$/.exec(url) ?? [];
  const split = scheme.toLowerCase() === SERIAL ? null : /^(\[.*\]|[^:]*):(.*)$/.exec(place);
  const options = Object.fromEntries(new URLSearchParams(query));
  return {
    scheme: scheme.toLowerCase(),
    host: split?.[1] ?? place,
    port: split?.[2] ?? "",
    options,
  };
}

/** @param {Link} link */
export function urlOf({ scheme, host, port, options }) {
  const given = Object.entries(options).filter(([, value]) => value.trim());
  const query = new URLSearchParams(given.map(([name, value]) => [name, value.trim()]));
  const place = [host.trim(), scheme === SERIAL ? "" : port.trim()].filter(Boolean).join(":");
  return `${scheme}://${place}${given.length ? `?${query}` : ""}`;
}
