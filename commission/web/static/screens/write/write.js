/** The plan, what stands in its way, and the yes to it. */

import { withQuery } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { live } from "../../core/live.js";
import { linkTo, parameter, setParameters } from "../../core/route.js";
import { isCommissioner, session } from "../../core/session.js";
import { capital, counted, sentence } from "../../core/units.js";
import { button, choice, linkButton, tick } from "../../parts/controls.js";
import { HoldButton } from "../../parts/hold.js";
import {
  bullets,
  card,
  driveName,
  failure,
  folded,
  loaded,
  needsCommissioner,
  note,
  notice,
} from "../../parts/layout.js";
import { worded } from "../../parts/wording.js";
import { keypadCard } from "./keypad.js";
import { simulateLockOut } from "./lock-out.js";
import { Order } from "./order.js";
import { Adjustments, planTable } from "./plan-table.js";
import { progressView } from "./progress.js";
import { snapshotsCard } from "./snapshots.js";

/** @import { Query } from "../../core/work.js" */
/** @import { AxisContext } from "../../shell/screen.js" */

const KINDS = Object.entries({ apply: "Settings", undo: "Undo", restore: "Snapshots" });
const TITLES = { apply: "Plan", undo: "Plan to undo the last write", restore: "Plan to restore" };
/** The guards that are dealt with on another screen. @type {Record<string, string>} */
const MENDED_ON = { axis: "design", design: "design", nameplate: "connect", drive: "connect" };
const AWAIT_REST_EVERY_S = 1;

/** @param {AxisContext} context */
export function writeScreen(context) {
  const { scope, id, path, status } = context;
  const [order, adjustments, hold] = [
    new Order(context),
    new Adjustments(id),
    new HoldButton(scope),
  ];
  /** The plan that was on the screen when the lock-out was ticked. */
  let lockedOutFor = "";
  scope.onClose(() => simulateLockOut(context, false));

  /** @returns {Api.Wish} */
  function wish() {
    const kind = /** @type {Api.Wish["kind"]} */ (parameter("kind") || "apply");
    const common = { kind, rebind: Boolean(parameter("rebind")), save: Boolean(parameter("save")) };
    if (kind === "restore") return { ...common, snapshot: Number(parameter("snapshot")) || null };
    if (kind === "undo") return common;
    const [now, run] = [parameter("as_built") === "live", Number(parameter("as_built")) || null];
    return { ...common, ...adjustments.wish, as_built: now, as_built_run: run };
  }

  const choosingSnapshot = () => wish().kind === "restore" && !wish().snapshot;
  const idle = () => !order.noted && !status().writing && status().link !== "none";
  /** @param {string} name */
  const refusedBy = (name) => plan.value?.refusals.find(({ guard }) => guard === name);
  /** @type {Query<Api.Plan>} */
  const plan = scope.query(
    () => (idle() && !choosingSnapshot() ? withQuery(`${path}/plan`, { ...wish() }) : null),
    {
      changesWith: () => [status().drift, lockedOutFor],
      // A plan is many requests to the drive, so it is repeated only while someone waits for rest.
      every: () => (lockedOutFor && refusedBy("standstill") ? AWAIT_REST_EVERY_S : Infinity),
    },
  );
  const keypad = keypadCard(
    context,
    () => Boolean(refusedBy("confirmation")),
    () => plan.reload(),
  );
  const snapshots = snapshotsCard(context);

  /** @param {Api.Refusal} refusal */
  function obstacle({ guard, text }) {
    const screen = MENDED_ON[guard];
    let remedy = screen && linkButton(sentence(screen), linkTo(id, screen));
    if (guard === "binding")
      remedy = button("Bind this drive", () => setParameters({ rebind: true }));
    if (guard === "unfinished") remedy = button("Undo…", () => setParameters({ kind: "undo" }));
    return notice("fail", `The ${guard} guard refuses`, capital(worded(text)), remedy);
  }

  /** @param {Api.Plan} shown */
  function planCard({ kind, drive, changes, skipped, refusals }) {
    const left = Object.entries(skipped).map(([name, why]) => `${name}: ${why}`);
    const sound = refusals.every(({ guard }) => guard === "standstill");
    const adjustable = kind === "apply" && changes.length > 0 && isCommissioner();
    return card(
      TITLES[kind],
      [
        adjustable && button("Adjust", () => adjustments.edit(changes)),
        button("Read again", () => plan.reload()),
      ],
      note(`Drive that answered: ${driveName(drive)}`),
      changes.length > 0
        ? planTable(changes)
        : h("p", null, sound ? "The drive already holds these settings." : "No change is planned."),
      left.length > 0 && folded(`${counted(left.length, "parameter")} left alone`, bullets(left)),
    );
  }

  /** @param {Api.Plan} shown */
  function consent(shown) {
    const { save, rebind } = wish();
    const count = shown.changes.length;
    const blocked = shown.refusals.some(({ guard }) => guard !== "standstill");
    if (blocked || (count === 0 && shown.unsaved.length === 0)) return null;
    if (count === 0 && !save) {
      const text = "A power cycle may bring older values back. Save once the machine runs well.";
      return notice(
        "info",
        "Not known to be saved",
        text,
        button("Save…", () => setParameters({ save: true })),
      );
    }
    const [ticked, running] = [lockedOutFor === shown.id, refusedBy("standstill")];
    const lockOut = (/** @type {boolean} */ on) => {
      lockedOutFor = on ? shown.id : "";
      simulateLockOut(context, on);
    };
    const ready = ticked && !running && !live.stale && !plan.busy && isCommissioner();
    const verb = count ? `write ${counted(count, "setting")}${save ? " and save" : ""}` : "save";
    return card(
      "Confirm",
      null,
      needsCommissioner("write"),
      lockedOutFor &&
        !ticked &&
        notice("warn", "The plan has changed", "Read it again before you confirm."),
      rebind && notice("warn", "This binds the axis to the drive that answered."),
      count > 0 &&
        tick("Also save, so that it survives a power cycle", save, (on) =>
          setParameters({ save: on }),
        ),
      save && shown.save_warning && notice("warn", shown.save_warning),
      tick(
        [
          "The axis is at rest and locked out",
          session.demo && h("small", null, "In the demo, this stops the simulated machine."),
        ],
        ticked,
        lockOut,
        { disabled: !isCommissioner() },
      ),
      ticked && running && notice("wait", "Waiting for standstill", capital(running.text)),
      hold.view(`Hold to ${verb}`, ready ? JSON.stringify([shown.id, wish()]) : null, () => {
        order.give(shown, wish());
        lockedOutFor = "";
      }),
    );
  }

  /** @param {Api.Plan} shown */
  const planned = (shown) => [
    shown.refusals
      .filter(({ guard }) => !["standstill", "confirmation"].includes(guard))
      .map(obstacle),
    keypad(),
    planCard(shown),
    shown.warnings.length > 0 && notice("warn", "Mind", bullets(shown.warnings)),
    consent(shown),
  ];

  function toolbar() {
    const { kind } = wish();
    const pickKind = (/** @type {string} */ picked) =>
      setParameters({ kind: picked, snapshot: "", save: "" });
    const run = wish().as_built_run;
    const bases = [
      ["", "As designed"],
      run ? [String(run), `As built in run ${run}`] : ["live", "As built"],
    ];
    const pickBasis = (/** @type {string} */ as_built) => setParameters({ as_built });
    return h(
      "div.head",
      null,
      choice("What to write", kind, KINDS, pickKind),
      kind === "apply" &&
        (status().verdict || parameter("as_built")) &&
        choice("Machine to plan for", parameter("as_built"), bases, pickBasis),
    );
  }

  return () => {
    const { link, writing, drift } = status();
    if (order.noted) {
      if (order.own?.result?.succeeded && order.noted.plan.kind === "apply") adjustments.clear();
      return progressView(id, order, order.noted.plan);
    }
    if (link === "none") {
      const connect = linkButton("Connect", linkTo(id, "connect"), { primary: true });
      return notice(
        "info",
        "No drive is connected",
        "A plan is made from the drive's present settings.",
        connect,
      );
    }
    if (writing) {
      const { who = "Someone", read_back = {} } = order.latest.value ?? {};
      const count = `${counted(Object.keys(read_back).length, "setting")} read back so far.`;
      return notice("warn", `${who} is writing to this drive`, count);
    }
    if (choosingSnapshot()) return [toolbar(), snapshots()];
    const own = wish().kind === "apply";
    if (own && adjustments.editing) return card("Adjust the plan", null, adjustments.view());
    return [
      toolbar(),
      drift && notice("warn", "The drive is not as it was commissioned", drift),
      own && adjustments.summary(),
      plan.value && failure(plan.error, "This plan may be out of date"),
      loaded(plan, "the plan", planned),
    ];
  };
}
