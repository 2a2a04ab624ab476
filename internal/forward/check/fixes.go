package check

const nothingGotThrough = "Nothing that was well signed got through. "

// What check says to do about each failure.
const (
	fixEvent = "Answer 2xx to every event, even one that you ignore, and see the handler's log for why it did not."
	fixOwn   = "Answer 2xx to each of your fixtures. " +
		"fizztap send FILE --to URL sends one alone, and shows the answer."
	fixHandshake = "Answer the handshake with its challenge, or the sender will not accept the URL."
	fixUnknown   = "Answer 2xx to an action that you do not know: " +
		"senders add new ones, and count anything else as a failure."
	fixExtra     = "Ignore fields that you do not know: senders add them without notice."
	fixDuplicate = "Answer 2xx to a delivery that you have seen before, and do its work only once."
	fixRace      = "Two copies can both pass a test for a known id before either is recorded. " +
		"Record the id first, under a unique index, and answer 2xx if it is taken."
	fixAllRefused = nothingGotThrough +
		"Check that --secret is the handler's, that the URL and --provider are right, " +
		"that the route needs no login or CSRF token, and that the HMAC is over the raw body."
	fixNoRoute = "Nothing takes a POST at that path. Put the handler's path in the URL, as in localhost:3000/webhooks."
	fixRawBody = "Compute the HMAC over the raw request bytes, before parsing. " +
		"JSON.stringify(req.body) and its like give other bytes than those that were signed."
	fixRedirect = "Use the final URL, and exempt the route from login, https and trailing-slash redirects."

	fixOlderCard = "A self-hosted Fizzy may be old. Expect no number, description, tags, closed or assignees, " +
		"a column that is null or absent, and a color that is a string. The card's url ends in its number."
	fixOlderComment = "A self-hosted Fizzy may be old. Expect a comment with no card, " +
		"whose url holds the card's id in place of its number."
	fixNullAddress = "Allow for a user whose email_address is null."
	fixUntitled    = "Allow for a card whose title is empty or null."
	fixEmoji       = "Read and store text as UTF-8 (utf8mb4 in MySQL), and compute the HMAC over bytes."
	fixLong        = "Raise the limit on a request's body (Express allows 100 KB unless told otherwise), " +
		"and store long text in a column with no length limit."
	fixWordy = "Answer with an empty or short body: " +
		"Fizzy stops reading at 100 KB, and counts the delivery as failed."

	fixVerify  = "Verify the signature on every request, over the raw body, and answer 401 if it does not match."
	fixToken   = "Compare the token with yours on every request, and answer 401 if it differs."
	fixMissing = "Answer 401 when the signature is missing: do not skip the check."
	fixShort   = "Compare the whole signature, not a prefix of it."
	fixOld     = "Refuse a signed timestamp that is outside the sender's tolerance, " +
		"or a captured request can be replayed."
	fixCrashOnForgery = "Answer 401 to a signature that does not match, instead of throwing."
	fixCrashOnMissing = "Check that the signature is there before using it, and answer 401 if not."
	fixCrashOnShort   = "Compare lengths first, and answer 401 if they differ: " +
		"a constant-time compare such as crypto.timingSafeEqual throws on unequal lengths."
)
