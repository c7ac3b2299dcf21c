// Submits a job, follows it and shows its drawing. EventSource and <img> cannot send a key, so both go through fetch.

const [form, status, image] = ["form", "[role=status]", "img"].map((selector) => document.querySelector(selector));

async function call(path, options = {}) {
  const { service, key } = form.elements;
  const reply = await fetch(service.value + path, { ...options, headers: { Authorization: `Bearer ${key.value}` } });
  if (!reply.ok) throw new Error((await reply.json()).detail);
  return reply;
}

/** The data of each server-sent event. A chunk of the stream may end in the middle of a line. */
async function* events(reply) {
  const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let chunk = await reader.read(), rest = ""; !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop();
    for (const line of lines) if (line.startsWith("data:")) yield JSON.parse(line.slice(5));
  }
}

async function analyse(file) {
  let job = await (await call("/v1/jobs", { method: "POST", body: file })).json();
  const path = `/v1/jobs/${job.id}`;
  // A server that is stopping ends the stream early, so go by the status.
  while (job.status === "queued" || job.status === "running") {
    for await (job of events(await call(`${path}/events`)))
      status.textContent = `${job.status}, ${Math.round(100 * job.progress)}%`;
  }
  if (job.status !== "succeeded") throw new Error(job.error ?? job.status);

  const { system } = await (await call(`${path}/result`)).json();
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(await (await call(`${path}/section.svg`)).blob());
  image.hidden = false;
  status.textContent = `Probability of failure: ${system?.probability_of_failure.toPrecision(3) ?? "no random variable"}`;
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  image.hidden = true;
  analyse(form.elements.job.files[0]).catch((error) => {
    status.textContent = error.message;
  });
});
