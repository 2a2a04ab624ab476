// Package har writes deliveries as an HTTP Archive (HAR 1.2), and reads the
// webhooks in one that a browser or a proxy saved. It reads the JSON records of
// fizztap, GitHub, ngrok and webhook.site as if they were such an archive.
package har

// pair is a header, a query's parameter or a form's field.
type pair struct {
	Name  text `json:"name"`
	Value text `json:"value"`
}

type request struct {
	Method      string    `json:"method"`
	URL         string    `json:"url"`
	HTTPVersion string    `json:"httpVersion"`
	Cookies     none      `json:"cookies"`
	Headers     []pair    `json:"headers"`
	QueryString []pair    `json:"queryString"`
	PostData    *postData `json:"postData,omitempty"`
	HeadersSize size      `json:"headersSize"`
	BodySize    size      `json:"bodySize"`
	// Content is where HTTP Toolkit puts a binary body.
	Content *postData `json:"_content,omitempty"`
}

type postData struct {
	MimeType string `json:"mimeType"`
	Text     text   `json:"text"`
	Params   []pair `json:"params,omitempty"`
	// Encoding is base64 or empty. HAR 1.2 has it only for answers, but proxies use it for requests too.
	Encoding string `json:"encoding,omitempty"`
}

// none is a list that is written empty and never read.
type none struct{}

func (none) MarshalJSON() ([]byte, error) { return []byte("[]"), nil }
func (*none) UnmarshalJSON([]byte) error  { return nil }
