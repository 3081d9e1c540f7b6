"""The canonical plan, its findings, and the questions and answers of the resolver. Everything else builds on these."""
