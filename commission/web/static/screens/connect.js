/** Which profile, which link, and which drive answers on it. */

import { send } from "../core/api.js";
import { h } from "../core/dom.js";
import { linkTo } from "../core/route.js";
import { isCommissioner } from "../core/session.js";
import { counted, exact, quantity } from "../core/units.js";
import { Action } from "../core/work.js";
import { button, linkButton, selectField, textField } from "../parts/controls.js";
import {
  bullets,
  card,
  driveName,
  facts,
  failure,
  folded,
  loaded,
  needsCommissioner,
  note,
  notice,
  table,
} from "../parts/layout.js";
import { isCutOff } from "../parts/status.js";
import { Draft } from "./design/draft.js";
import { isTable, keyOf, valueAt } from "./design/edits.js";
import { faultsAt, saveBar } from "./design/saving.js";
import { linkOf, OPC_UA, SCHEMES, SERIAL, urlOf } from "./link-url.js";

/** @import { Query } from "../core/work.js" */
/** @import { Link } from "./link-url.js" */

const PARITIES = Object.entries({ "": "As the default", E: "Even", O: "Odd", N: "None" });
const NODES = {
  namespace: "Namespace",
  "nodes.speed_rpm": "Node of the speed",
  "nodes.current_a": "Node of the current",
  "pulses_on.node": "Node that is on while it runs",
  heartbeat: "Heartbeat node",
};

/** @param {import("../shell/screen.js").AxisContext} context */
export function connectScreen(context) {
  const { scope, id, status } = context;
  const [draft, testing] = [new Draft(context), new Action()];
  /** @type {Query<Api.Profile[]>} */
  const profiles = scope.query(() => "/profiles");
  /** As typed, which may be more than its URL keeps. */
  let link = linkOf("");
  /** What was tested, and what answered. @type {{of: string, reading: Api.Reading | null}} */
  let tested = { of: "", reading: null };
  /** @type {Set<string>} */
  let atFields = new Set();
  const connection = () => draft.values?.connection ?? {};

  function test() {
    testing.run(async () => {
      tested = { of: JSON.stringify(connection()), reading: null };
      const text = await draft.currentText();
      tested.reading = await send("POST", "/connection-tests", { text, axis_id: id });
    });
  }

  /** @param {string} label @param {string} key Under `connection`. */
  function keyField(label, key) {
    const path = ["connection", ...key.split(".")];
    // A node may be a table with further keys, which stay as they are.
    if (isTable(valueAt(draft.values, path))) path.push("node");
    const text = draft.typedAt(path) ?? String(valueAt(draft.values, path) ?? "");
    return textField(label, text, (typed) => draft.set(path, typed.trim() || null, typed), {
      fault: faultsAt(draft, keyOf(path), atFields),
    });
  }

  function linkFields() {
    const url = String(connection().url ?? "");
    if (urlOf(link) !== url && (url || link.host)) link = linkOf(url);
    /** @param {Partial<Link>} changes */
    const change = (changes) => {
      link = { ...link, ...changes };
      draft.set(["connection", "url"], link.host.trim() ? urlOf(link) : null);
    };
    const set = (/** @type {string} */ name) => (/** @type {string} */ value) =>
      change({ options: { ...link.options, [name]: value } });
    /** @param {string} label @param {string} name @param {string} placeholder */
    const option = (label, name, placeholder) =>
      textField(label, link.options[name] ?? "", set(name), {
        input: { inputmode: "numeric", placeholder },
      });
    const [serial, opcUa] = [link.scheme === SERIAL, link.scheme === OPC_UA];
    const port = {
      input: { inputmode: opcUa ? "text" : "numeric", placeholder: opcUa ? "4840" : "502" },
    };
    const host = {
      input: { placeholder: serial ? "COM3 or /dev/ttyUSB0" : "such as 192.168.0.10" },
    };
    const pickScheme = (/** @type {string} */ scheme) =>
      scheme === link.scheme || change({ scheme, options: {} });
    return [
      selectField("Kind of link", link.scheme, SCHEMES, pickScheme),
      h(
        "div.fields",
        null,
        textField(
          serial ? "Serial port" : "Host",
          link.host,
          (typed) => change({ host: typed }),
          host,
        ),
        serial
          ? option("Baud", "baud", "")
          : textField("Port", link.port, (typed) => change({ port: typed }), port),
        serial && selectField("Parity", link.options.parity ?? "", PARITIES, set("parity")),
        !opcUa && [option("Unit", "unit", "1"), option("CANopen node", "node", "if any")],
      ),
      keyField("The link as a URL", "url"),
      opcUa && [
        h(
          "div.fields.wide",
          null,
          Object.entries(NODES).map(([key, label]) => keyField(label, key)),
        ),
        note("A PLC's parameter block and further nodes go under Design, as Text."),
      ],
    ];
  }

  function linkCard() {
    const { profile = "", url } = connection();
    const options = [
      ["", "Choose…"],
      ...(profiles.value ?? []).map(({ name, title }) => [name, title]),
    ];
    const caveats = profiles.value?.find(({ name }) => name === profile)?.caveats ?? [];
    const pick = (/** @type {string} */ name) => draft.set(["connection", "profile"], name || null);
    const fault = faultsAt(draft, "connection.profile", atFields);
    return card(
      "Link",
      null,
      h(
        "fieldset.stack",
        { disabled: !isCommissioner() },
        selectField("Profile", String(profile), options, pick, { fault }),
        linkFields(),
        button(testing.busy ? "Testing…" : "Test the link", test, {
          icon: "connect",
          disabled: !profile || !url,
        }),
      ),
      caveats.length > 0 &&
        folded(`${counted(caveats.length, "caveat")} of this profile`, bullets(caveats)),
    );
  }

  function answer() {
    if (tested.of === JSON.stringify(connection()) && !testing.busy) {
      return tested.reading
        ? readingCard(tested.reading)
        : failure(testing.error, "No drive answered");
    }
    const axis = status();
    if (isCutOff(axis)) return notice("fail", "The drive does not answer", axis.problem);
    return card(
      "The drive",
      null,
      note(
        axis.drive && !draft.changed
          ? driveName(axis.drive)
          : "A test shows which drive answers. It only reads.",
      ),
    );
  }

  return () => {
    draft.refresh();
    atFields = new Set();
    const onward = linkButton("Measure", linkTo(id, "measure"), { primary: true });
    return loaded(draft.file, "the axis file", () => [
      needsCommissioner("change the link"),
      h(
        "div.columns",
        null,
        draft.values && linkCard(),
        h(
          "div.stack",
          null,
          !draft.changed && status().link === "good" && notice("pass", "Connected", null, onward),
          answer(),
        ),
      ),
      saveBar(draft, atFields),
    ]);
  };
}

/** @param {Api.Reading} reading */
function readingCard({ drive, sample, settings, units }) {
  const rows = Object.entries(settings).map(([name, value]) => [name, exact(value), units[name]]);
  return card(
    "This drive answered",
    null,
    h("p", null, driveName(drive)),
    facts([
      ["Motor speed", quantity(sample.speed_rpm, "rpm")],
      ["Current", quantity(sample.current_a, "A")],
    ]),
    rows.length > 0 && folded("Its present settings", table(["Parameter", ">Value", "Unit"], rows)),
  );
}
