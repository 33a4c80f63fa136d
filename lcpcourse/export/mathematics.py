"""Find the mathematics in Markdown as JupyterLab does: first, so that Markdown cannot garble it."""

import re

from markdown_it import MarkdownIt

from lcpcourse.export.chapters import literal

_LETTER = r"(?:(?!\n[ \t]*\n)[\s\S])"  # any character, within one paragraph
_FORMULA = re.compile(
    rf"""
    \$\$ (?P<display> (?: \\[\s\S] | [^\\] )+? ) \$\$
    | \$ (?P<inline> (?: \\text\w*\{{[^{{}}]*\}} | \\[\s\S] | (?![\\$]){_LETTER} )++ ) \$
    | \\\\\[ (?P<brackets> {_LETTER}+? ) \\\\\]
    | \\\\\( (?P<parentheses> {_LETTER}+? ) \\\\\)
    | (?P<environment> \\begin\{{(?P<name>[a-zA-Z]+\*?)\}} [\s\S]*? \\end\{{(?P=name)\}} )
    # Pass over escapes, code, comments, tags and the addresses of links.
    | \\[\\$`] | (?P<ticks>`+){_LETTER}+?(?P=ticks) | <!--[\s\S]*?--> | <code>.*?</code>
    | <\w+ (?: \s+[\w-]+=(?:"[^"]*"|'[^']*') )+ \s*/?> | \]\([^\s)]*\)
    """,
    re.VERBOSE,
)
_BLOCKS = MarkdownIt().disable("inline")  # enough to find the blocks of code
_MACRO = re.compile(r"\\(?:(?:re)?new(?:command|environment)|def|let|DeclareMathOperator)\b")


def protect_mathematics(markdown: str) -> str:
    """Replace each formula by HTML for MathJax, which passes through any Markdown parser."""
    lines, pieces, done = markdown.split("\n"), [], 0
    for token in _BLOCKS.parse(markdown):
        if token.type in ("fence", "code_block") and token.map:
            start, end = token.map
            if start > done:
                pieces.append(_FORMULA.sub(_as_html, "\n".join(lines[done:start])))
            pieces += lines[start:end]
            done = end
    return "\n".join([*pieces, _FORMULA.sub(_as_html, "\n".join(lines[done:]))])


def macros(markdown: str) -> str:
    """Return the HTML of those formulas that define commands for later ones."""
    defining = (match for match in _FORMULA.finditer(markdown) if _MACRO.search(_tex(match)))
    return "".join(map(_as_html, defining))


def _tex(match: re.Match) -> str:
    kinds = ("display", "inline", "brackets", "parentheses", "environment")
    return next(filter(None, match.group(*kinds)), "")


def _as_html(match: re.Match) -> str:
    if not (tex := _tex(match)):
        return match[0]
    if match.string[: match.start()].rpartition("\n")[2].lstrip().startswith(">"):  # in a quote
        tex = re.sub(r"\n[ >]*", "\n", tex)
    if match["inline"] or match["parentheses"]:
        tex, kind = rf"\({tex}\)", "math"
    else:
        tex, kind = rf"\[{tex}\]", "math display"
    return f'<span class="{kind}">{literal(tex)}</span>'
