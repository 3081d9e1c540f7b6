"""What the readers of formats without fixed pages share: text, HTML, Word and workbooks."""
