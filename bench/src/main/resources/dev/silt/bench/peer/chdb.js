// Reads a statement per line, in base64. Answers with a byte that is 1 for a failure, a 32-bit length, and that much text.
const [chdb, dataFolder] = process.argv.slice(1);
const session = new (require(chdb).Session)(dataFolder);

require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const header = Buffer.alloc(5);
  let reply;
  try {
    reply = Buffer.from(session.query(Buffer.from(line, "base64").toString(), "JSONCompact"));
  } catch (error) {
    header[0] = 1;
    reply = Buffer.from(error.message);
  }
  header.writeInt32BE(reply.length, 1);
  process.stdout.write(Buffer.concat([header, reply]));
});
