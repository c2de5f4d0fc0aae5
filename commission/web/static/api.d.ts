/** What the service answers, as far as the page reads it. `/openapi.json` has the rest. */
declare namespace Api {
  type Verdict = "pass" | "warn" | "fail" | "unknown";
  type Maybe = number | null;
  type Values = Record<string, any>;

  interface Failure {
    error: string;
    problems: string[];
    refusals: Refusal[];
  }
  interface Credential {
    id: number;
    name: string;
    role: "viewer" | "commissioner";
    created: string;
  }
  interface Invitation {
    link: string;
    qr_code: string;
    seconds_valid: number;
  }
  interface Identity {
    address: string;
    nameplate: string;
  }

  interface Glance {
    id: string;
    name: string;
    link: "none" | "connecting" | "good" | "lost" | "stale";
    design_verdict: Verdict | null;
    verdict: Verdict | null;
    thermal: { part: string; utilisation_pct: number; time_to_limit_s: Maybe } | null;
    alarms: Alarm[];
  }
  interface AxisStatus extends Glance {
    kind: string | null;
    removable: boolean;
    profile: string | null;
    problem: string;
    drive: Identity | null;
    sample: Record<string, number | undefined>;
    finding: string;
    drift: string;
    unsaved: string[];
    unfinished_write: boolean;
    writing: boolean;
    capture: Capture | null;
    latest_run: Maybe;
  }
  interface Capture {
    state: "armed" | "recording" | "done" | "failed";
    seconds: number;
    run: { id: number } | null;
    problem: string;
  }
  interface OtherService {
    service: string;
    online: boolean;
    alarms: Alarm[];
    axes: Glance[];
  }
  interface LiveEvent {
    now_s: number;
    axes: AxisStatus[];
    samples: Curves | null;
    alarms?: Alarm[];
    others?: OtherService[];
  }
  interface Curves {
    time_s: number[];
    speed_rpm: Maybe[];
    current_a: Maybe[];
    torque_nm: Maybe[] | null;
  }
  interface Trace {
    measured: Curves;
    designed: Curves | null;
  }

  interface Check {
    id: string;
    title: string;
    demand: Maybe;
    limit: Maybe;
    unit: string;
    margin: Maybe;
    verdict: Verdict;
    advice: string;
    working: {
      formula: string;
      inputs: { name: string; value: Maybe; unit: string }[];
      origin: string;
      assumption: string;
    };
  }
  interface Part {
    model: string | null;
    confidence: string;
    source: string;
    ratio?: number;
    series?: number;
    parallel?: number;
  }
  interface Design {
    verdict: Verdict;
    parts: Record<string, Part | null>;
    figures: Record<string, Maybe>;
    checks: Check[];
    settings: { title: string; value: Maybe; unit: string; reason: string }[];
    notes: string[];
    assumptions: string[];
  }
  interface Pictures {
    cycle: Curves;
    limits: { speed_rpm: number[]; peak_torque_nm: Maybe[]; thermal_torque_nm: Maybe[] };
    operating_points: { speed_rpm: number[]; torque_nm: Maybe[] };
    thermal_point: { speed_rpm: number; torque_nm: number };
  }
  interface DrawnDesign extends Design {
    pictures: Pictures;
    titles: Record<string, { title: string; unit: string }>;
  }
  interface Preview {
    text: string;
    values: Values | null;
    faults: { path: (string | number)[]; text: string }[];
    design: DrawnDesign | null;
  }
  interface AxisFile extends Preview {
    version: string;
  }
  interface Template {
    id: string;
    title: string;
    kind: string;
    example: boolean;
    text: string;
  }
  interface Candidate {
    verdict: Verdict;
    parts: Design["parts"];
    limiting_check: Check | null;
    edits: Record<string, Values | null>;
  }
  interface Selection {
    combinations: number;
    passing: number;
    candidates: Candidate[];
  }
  interface Profile {
    name: string;
    title: string;
    caveats: string[];
  }
  interface Reading {
    drive: Identity;
    sample: Record<string, Maybe>;
    settings: Record<string, Maybe>;
    units: Record<string, string>;
  }

  interface Compared {
    title: string;
    unit: string;
    designed: Maybe;
    measured: Maybe;
    uncertainty: Maybe;
    verdict: Verdict;
    advice: string;
  }
  interface Comparison {
    verdict: Verdict;
    comparisons: Record<string, Compared>;
    as_built: Record<string, Compared>;
    machine: Record<string, Compared>;
    findings: { code: string; text: string }[];
    notes: string[];
  }
  interface AsBuilt {
    verdict: Verdict;
    checks: Check[];
  }
  interface Run {
    id: number;
    label: string;
    who: string;
    time: string;
    seconds: number;
    notes: string[];
    verdict: Verdict;
  }
  interface RunDetail extends Trace {
    run: Run;
    comparison: Comparison;
  }
  interface Contents {
    sheets: string[];
    sheet: string;
    candidates: Record<string, number[] | undefined>;
    columns: { position: number; name: string; holds_values: boolean }[];
  }

  type Kind = "apply" | "undo" | "restore";
  type Outcome = "unfinished" | "done" | "put_back" | "refused";
  interface Wish {
    kind: Kind;
    save: boolean;
    rebind: boolean;
    leave_out?: string[];
    set?: string[];
    snapshot?: Maybe;
    as_built?: boolean;
    as_built_run?: Maybe;
  }
  interface Change {
    parameter: string;
    old: number;
    new: number;
    unit: string;
    reason: string;
    effect: string;
  }
  interface Refusal {
    guard: string;
    text: string;
  }
  interface Plan {
    id: string;
    kind: Kind;
    drive: Identity;
    changes: Change[];
    warnings: string[];
    skipped: Record<string, string>;
    refusals: Refusal[];
    unsaved: string[];
    save_warning: string | null;
  }
  interface Result extends Plan {
    outcome: Outcome;
    succeeded: boolean;
    message: string;
    holds: Record<string, Maybe>;
    saved: boolean;
  }
  interface WriteStatus {
    attempt: string | null;
    who: string;
    running: boolean;
    read_back: Record<string, number>;
    result: Result | null;
    error: string | null;
  }
  interface Write {
    id: number;
    kind: Kind;
    who: string;
    started: string;
    drive: Identity;
    outcome: Outcome;
    message: string;
    saved: boolean;
    resolved_by: Maybe;
    steps: { parameter: string; unit: string; old: number; new: number; holds: Maybe }[];
  }
  interface Snapshot {
    id: number;
    label: string;
    who: string;
    time: string;
  }
  interface Recalled {
    id: string;
    values: { parameter: string; value: Maybe; unit: string }[];
  }

  interface Alarm {
    id: string;
    kind: string;
    severity: "warning" | "critical";
    text: string;
    raised: number;
    cleared: Maybe;
    count: number;
    acknowledged: boolean;
    acknowledged_by: string | null;
  }
  interface ThermalPart {
    part: string;
    utilisation_pct: number;
    settles_pct: Maybe;
    time_to_limit_s: Maybe;
    designed_pct: Maybe;
    drive_pct: Maybe;
    temperature_c: Maybe;
    estimated: boolean;
  }
  interface Thermal {
    parts: ThermalPart[];
    duty_known: boolean;
    cycles_per_hour: Maybe;
    spare_cycles_per_hour: Maybe;
    limited_by: string | null;
    gearbox: Record<
      "mean_speed_rpm" | "designed_mean_speed_rpm" | "torque_nm" | "designed_torque_nm",
      Maybe
    > | null;
    notes: string[];
    assumptions: string[];
  }
  interface History {
    time: number[];
    signals: Record<string, Record<"rms" | "max", Maybe[]> | undefined>;
  }
  interface Trend {
    unit: string;
    designed: Maybe;
    time: number[];
    values: Maybe[];
    warns: boolean;
    text: string;
  }
}
