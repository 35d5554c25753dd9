"""From a grammar and a text to tokens and records. Nothing here knows any format."""
