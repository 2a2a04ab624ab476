// A webhook handler for each sender, made of that sender's own library. The path names the sender.
// It prints its address once it listens, and answers 400 with the reason if a library refuses a request.
const assert = require("node:assert");
const http = require("node:http");
const { pathToFileURL } = require("node:url");

const [secret, discordKey, sendgridKey] = process.argv.slice(2);

// import() does not look in NODE_PATH.
const importModule = (name) => import(pathToFileURL(require.resolve(name)));

// Each function loads a library, and returns a handler that throws if the library refuses the request.
const senders = {
  async stripe() {
    const { webhooks } = require("stripe")("sk_test_unused");
    return ({ headers }, body) => {
      const event = webhooks.constructEvent(body, headers["stripe-signature"], secret);
      assert(event.api_version && event.data.object.id);
    };
  },

  async github() {
    const { Webhooks } = await importModule("@octokit/webhooks");
    const Ajv = require("ajv");
    const schemas = new Ajv({ strict: false, validateFormats: false, validateSchema: false, inlineRefs: false });
    // The rest of the file refers to every event, and takes many seconds to compile.
    const { definitions } = require("@octokit/webhooks-schemas");
    schemas.addSchema({ definitions }, "github");
    const webhooks = new Webhooks({ secret });
    webhooks.onAny(({ name, payload }) => {
      const fits = schemas.getSchema(`github#/definitions/${name}$${payload.action ?? "event"}`);
      assert(fits(payload), schemas.errorsText(fits.errors));
    });
    return ({ headers }, body) =>
      webhooks.verifyAndReceive({
        id: headers["x-github-delivery"],
        name: headers["x-github-event"],
        signature: headers["x-hub-signature-256"],
        payload: body,
      });
  },

  async shopify() {
    require("@shopify/shopify-api/adapters/node");
    const { shopifyApi, LogSeverity } = require("@shopify/shopify-api");
    const { webhooks, session } = shopifyApi({
      apiKey: "unused",
      apiSecretKey: secret,
      apiVersion: "2026-01",
      hostName: "example.com",
      isEmbeddedApp: false,
      logger: { level: LogSeverity.Error },
    });
    return async (rawRequest, rawBody) => {
      const result = await webhooks.validate({ rawRequest, rawBody });
      assert(result.valid, JSON.stringify(result));
      session.getOfflineId(result.domain); // as Shopify's app template does next
    };
  },

  async slack() {
    const { verifySlackRequest } = require("@slack/bolt");
    return ({ headers }, body) => {
      const timestamp = Number(headers["x-slack-request-timestamp"]);
      headers = { ...headers, "x-slack-request-timestamp": timestamp };
      verifySlackRequest({ signingSecret: secret, headers, body });
    };
  },

  async paddle() {
    const { Paddle } = require("@paddle/paddle-node-sdk");
    const { webhooks } = new Paddle("unused");
    return ({ headers }, body) => webhooks.unmarshal(body, secret, headers["paddle-signature"]);
  },

  async standard() {
    const { Webhook } = require("standardwebhooks");
    const webhook = new Webhook(secret);
    return ({ headers }, body) => {
      const renamed = Object.entries(headers).map(([name, value]) => [name.replace("svix-", "webhook-"), value]);
      webhook.verify(body, Object.fromEntries(renamed));
    };
  },

  async twilio() {
    const { validateRequest } = require("twilio");
    return ({ headers, url }, body) => {
      const fields = Object.fromEntries(new URLSearchParams(body));
      assert(validateRequest(secret, headers["x-twilio-signature"], `http://${headers.host}${url}`, fields));
    };
  },

  async linear() {
    const { LinearWebhookClient } = await importModule("@linear/sdk/webhooks");
    const client = new LinearWebhookClient(secret);
    return ({ headers }, body) => client.parseData(Buffer.from(body), headers["linear-signature"]);
  },

  async discord() {
    const { verifyKey } = require("discord-interactions");
    return async ({ headers }, body) =>
      assert(await verifyKey(body, headers["x-signature-ed25519"], headers["x-signature-timestamp"], discordKey));
  },

  async sendgrid() {
    const { EventWebhook } = require("@sendgrid/eventwebhook");
    const webhook = new EventWebhook();
    const key = webhook.convertPublicKeyToECDSA(sendgridKey);
    return ({ headers }, body) => {
      const header = (name) => headers[`x-twilio-email-event-webhook-${name}`];
      assert(webhook.verifySignature(key, body, header("signature"), header("timestamp")));
    };
  },

  async cloudevents() {
    const { HTTP } = require("cloudevents");
    return ({ headers }, body) => HTTP.toEvent({ headers, body }).validate();
  },
};

async function main() {
  const handlers = {};
  for (const [name, load] of Object.entries(senders)) {
    handlers[`/${name}`] = await load();
  }
  const server = http.createServer(async (request, response) => {
    try {
      await handlers[request.url](request, Buffer.concat(await request.toArray()).toString());
      response.end();
    } catch (error) {
      response.writeHead(400, { "Content-Type": "text/plain" }).end(String(error));
    }
  });
  server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
}

main();
