// Talking to the server.

/** A GET, or a POST of `body`. A failure is thrown with the server's own message. */
async function ask(path, query = {}, body = null) {
  const post = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  const reply = await fetch(`${path}?${new URLSearchParams(query)}`, body ? post : {}).catch(() => {
    throw new Error("The server does not answer. Is hybridroute serve still running?");
  });
  if (reply.ok) return reply;
  const { detail } = await reply.json().catch(() => ({}));
  throw new Error(detail ?? `The server failed with status ${reply.status}.`);
}

async function askJson(...request) {
  return (await ask(...request)).json();
}

/** Runs a task once at a time. Calls that come meanwhile become one more run, after it. */
function oneAtATime(task) {
  let [running, wanted] = [false, false];
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await task();
      }
    } finally {
      running = false;
    }
  };
}

async function download(path, body, name) {
  const href = URL.createObjectURL(await (await ask(path, {}, body)).blob());
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
