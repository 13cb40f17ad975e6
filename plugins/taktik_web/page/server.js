// The calls to the server.
import { make, working } from "./dom.js";

const token = new URLSearchParams(location.search).get("token");
const NO_ANSWER = "Taktik does not answer. Is the window of `taktik serve` still open?";
const STARTED_ANEW = "Taktik was started anew. Open the address that it has printed; your work is there.";

export class Refusal extends Error {
  /** @param {string} message @param {number} status 0 if the server was not reached @param {Fault[]} faults */
  constructor(message, status, faults = []) {
    super(message);
    this.status = status;
    this.faults = faults;
  }
}

/** @param {string} path @param {unknown} [body] @param {string} [method] */
export async function request(path, body, method = body === undefined ? "GET" : "POST") {
  const options = { method, headers: { Authorization: `Bearer ${token}` }, body: JSON.stringify(body) };
  const response = await fetch(path, options).catch(() => {
    throw new Refusal(NO_ANSWER, 0);
  });
  if (response.ok) return response;
  const { error = response.statusText, faults } = await response.json().catch(() => ({}));
  throw new Refusal(response.status === 401 ? STARTED_ANEW : error, response.status, faults);
}

/** @param {string} path @param {unknown} [body] @param {string} [method] */
export const call = (path, body, method) => working(async () => (await request(path, body, method)).json());

/**
 * Until the run has ended. Plans that come while one is being shown are passed over for the newest.
 * @param {string} run @param {(doing: string) => void} tell @param {(preview: string) => unknown} [show]
 * @returns {Promise<RunState>}
 */
export async function follow(run, tell, show) {
  let [doing, seconds, isShowing, isStale, hasEnded] = ["Starting", 0, false, false, false];
  const clock = setInterval(() => tell(`${doing}… ${++seconds} s`), 1000);
  async function showNewest() {
    isShowing = true;
    while (isStale && !hasEnded) {
      isStale = false;
      const preview = await (await request(`/page/runs/${run}/preview`)).text();
      if (preview && !hasEnded) await show?.(preview);
    }
    isShowing = false;
  }
  try {
    for await (const kind of eventsOf(run)) {
      doing = DOING[kind] ?? doing;
      tell(seconds ? `${doing}… ${seconds} s` : `${doing}…`);
      isStale ||= kind === "improved" && Boolean(show);
      if (isStale && !isShowing) showNewest().catch(() => {});
    }
  } finally {
    hasEnded = true;
    clearInterval(clock);
  }
  return call(`/api/runs/${run}`);
}

/** @type {Record<string, string>} */
const DOING = {
  waiting: "Waiting for other runs to end",
  started: "Searching",
  improved: "Searching for a better plan",
  notice: "Preparing the search, which takes up to half a minute the first time",
};

/** An EventSource cannot send the token. @param {string} run */
async function* eventsOf(run) {
  const reader = (await request(`/api/runs/${run}/events`)).body?.pipeThrough(new TextDecoderStream()).getReader();
  const read = () => reader?.read().catch(() => Promise.reject(new Refusal(NO_ANSWER, 0)));
  let unread = "";
  for (let chunk = await read(); chunk && !chunk.done; chunk = await read()) {
    const events = (unread + chunk.value).split("\n\n");
    unread = events.pop() ?? "";
    for (const text of events) yield text.slice("event: ".length, text.indexOf("\n"));
  }
}

/** @param {string} path @param {string} name */
export async function download(path, name) {
  const href = URL.createObjectURL(await working(async () => (await request(path)).blob()));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {string} path of a page */
export async function print(path) {
  const srcdoc = await working(async () => (await request(path)).text());
  const frame = make("iframe", { className: "for-printing", title: "For printing", srcdoc, tabIndex: -1 });
  frame.onload = () => frame.contentWindow?.print();
  document.querySelector(".for-printing")?.remove();
  document.body.append(frame);
}

export const timeZone = () => Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC";
