// Package rawtext shows a body as it was sent: JSON, XML, forms, HTML source, plain text or bytes.
//
// A body can be 25 MiB, so it comes as [Chunks]: pieces that are built only
// when they are needed. [Chunks.Lines] builds the first of them, and a [Pager]
// builds whichever are in view.
package rawtext
