// Package richtext lays out HTML and Markdown as styled text.
package richtext
