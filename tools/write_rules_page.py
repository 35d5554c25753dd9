"""Write docs/rules.md from the rules' own pages."""

from pathlib import Path

from optform.linter.manual import rules_page

if __name__ == "__main__":
    page = Path(__file__).resolve().parent.parent / "docs" / "rules.md"
    page.write_text(rules_page(), encoding="utf-8")
