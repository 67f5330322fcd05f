#!/usr/bin/env node
// Stands in for Rscript, with the WebAssembly build of R in the npm package webr: `tox -e webr`.
// It runs the harness's driver, which is its last argument, and nothing else.
const { WebR } = require("webr");

async function main() {
  const driver = process.env.SALMON_DRIVER;
  const folder = process.cwd();
  const webR = new WebR({ interactive: false });
  await webR.init();
  // R sees the driver's folder and the working folder under their own paths.
  for (const path of [driver, folder]) {
    await webR.evalRVoid("dir.create(path, recursive = TRUE, showWarnings = FALSE)", { env: { path } });
    await webR.FS.mount("NODEFS", { root: path }, path);
  }
  await webR.evalRVoid("Sys.setenv(SALMON_DRIVER = driver); setwd(folder); source(script)", {
    env: { driver, folder, script: process.argv.at(-1) },
    captureConditions: false,
  });
}

main().then(
  () => process.exit(0),
  (error) => {
    console.error(String(error));
    process.exit(1);
  },
);
