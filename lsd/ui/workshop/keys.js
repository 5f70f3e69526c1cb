// Asks the server to put the facilitator's tokens in cookies.

const RETRY_MS = 3000;

// Returns whether the server has answered.
async function askForCookies(route, tokens) {
  const request = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(tokens),
    keepalive: true, // A reload must not cut it off.
  };
  try {
    const response = await fetch(route, request);
    return response.ok;
  } catch {
    return false;
  }
}

let retry = null;

export default function ({ data }) {
  const keepAsking = async () => {
    clearTimeout(retry);
    const isAnswered = await askForCookies(data.route, data.tokens);
    if (!isAnswered) retry = setTimeout(keepAsking, RETRY_MS);
  };
  const hasTokens = data.own.length > 0 || Object.keys(data.tokens).length > 0;
  if (hasTokens) keepAsking();
}
