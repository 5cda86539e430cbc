import "./production.js";

const send = (message) => new Promise((resolve) => process.send(message, resolve));
// By way of `exit`, so that an external solver ends too.
process.on("SIGTERM", () => process.exit(1));

const { job, input } = JSON.parse(process.argv[2]);
try {
  const { samples } = await import(`./jobs/${job}.js`);
  for await (const sample of samples(input)) await send({ sample });
} catch (error) {
  console.error(error);
  await send({ error: error.message });
  process.exit(1);
}
