// Package render turns HTML, Markdown, JSON, XML and forms into styled text.
//
// A raw body can be 25 MiB, so it comes as [Chunks]: pieces that are built only
// when they are needed. [Chunks.Lines] builds the first of them, and a [Pager]
// builds whichever are in view.
package render
