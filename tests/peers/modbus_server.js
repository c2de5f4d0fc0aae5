// modbus-serial's server, for unit 1. Register N starts as N. Takes a port, ends with stdin.
const { ServerTCP } = require("modbus-serial");

const registers = Array.from({ length: 200 }, (_, address) => address);

function inMap(address) {
  if (address >= registers.length) throw { modbusErrorCode: 0x02, msg: "no such register" };
  return address;
}

const server = new ServerTCP(
  {
    getHoldingRegister: (address) => registers[inMap(address)],
    getInputRegister: (address) => 0xffff - inMap(address),
    setRegister: (address, value) => void (registers[inMap(address)] = value),
    readDeviceIdentification: () => ({ 0: "modbus-serial", 1: "peer", 2: "1.0" }),
  },
  { host: "127.0.0.1", port: Number(process.argv[2]), unitID: 1 },
);
server.on("initialized", () => console.log("ready"));
server.on("serverError", () => process.exit(1));
process.stdin.on("end", () => process.exit()).resume();
