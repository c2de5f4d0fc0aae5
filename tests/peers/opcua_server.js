// node-opcua's server as a small PLC. Takes a port and a folder for certificates, ends with stdin.
const path = require("node:path");
const opcua = require("node-opcua");

const { DataType, StatusCodes } = opcua;
const [port, folder] = process.argv.slice(2);

function certificates(name) {
  return new opcua.OPCUACertificateManager({
    rootFolder: path.join(folder, name),
    automaticallyAcceptUnknownCertificate: true,
  });
}

function addDrive(space) {
  space.registerNamespace("urn:peer:shifts-the-index");
  const plc = space.registerNamespace("urn:peer:plc");
  const drive = plc.addObject({ organizedBy: space.rootFolder.objects, browseName: "Drive" });
  const add = (name, dataType, value, accessLevel = "CurrentRead | CurrentWrite") =>
    plc.addVariable({
      componentOf: drive,
      browseName: name,
      nodeId: `s="Drive"."${name}"`,
      dataType,
      accessLevel,
      userAccessLevel: accessLevel,
      minimumSamplingInterval: 0,
      value: { dataType, value },
    });

  add("Ramp", DataType.Float, 10);
  add("Word", DataType.UInt16, 0);
  add("Start", DataType.Boolean, false);
  add("Speed", DataType.Double, -1500, "CurrentRead");
  add("Broken", DataType.Float, 0).setValueFromSource(
    { dataType: DataType.Float, value: 0 },
    StatusCodes.BadSensorFailure,
  );
  // It counts each time the server samples it, so a client can tell whether it missed a change.
  let count = 0;
  plc.addVariable({
    componentOf: drive,
    browseName: "Counter",
    dataType: DataType.UInt32,
    minimumSamplingInterval: 50,
    value: { get: () => new opcua.Variant({ dataType: DataType.UInt32, value: ++count }) },
  });
}

async function main() {
  const server = new opcua.OPCUAServer({
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    port: Number(port),
    serverCertificateManager: certificates("server"),
    userCertificateManager: certificates("users"),
    securityPolicies: [opcua.SecurityPolicy.None, opcua.SecurityPolicy.Basic256Sha256],
    userManager: { isValidUser: (user, password) => user === "anna" && password === "pässword" },
  });
  await server.initialize();
  addDrive(server.engine.addressSpace);
  await server.start();
  console.log("ready");
}

process.stdin.on("end", () => process.exit()).resume();
main();
