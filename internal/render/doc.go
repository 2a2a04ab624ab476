// Package render turns HTML, Markdown, JSON, XML and forms into styled text.
package render
