"""The trusted core. It decides whether a proof holds, and neither reads nor prints anything."""
