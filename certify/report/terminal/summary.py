"""The summary of a run or of a hunt, on the terminal."""

from dataclasses import replace
from textwrap import shorten

from rich.table import Table
from rich.text import Text

from certify.claims.outcomes import FAILED, Run
from certify.report.terminal.document import print_links, tally
from certify.report.terminal.screen import Screen, coloured
from certify.report.text.details import findings, weakest_link
from certify.report.text.escaping import one_line
from certify.report.text.headline import grid_summary, headline
from certify.report.text.verdicts import claim_verdict, counted, summary

_NARROWEST_TITLE = 16


def _print_table(screen: Screen, run: Run) -> None:
    """Titles, and then weakest links, give way where the terminal is narrow."""
    heads, rows = summary(run)
    columns = {"Result": [Text(one_line(row.name) + "*" * row.results[0].beyond) for row in rows]}
    columns |= {head: [coloured(r.verdicts[head]) if head in r.verdicts else Text() for r in rows] for head in heads}
    alone = [None if row.results[1:] else row.results[0] for row in rows]
    room = screen.width - sum(max(len(head), *map(len, cells)) + 2 for head, cells in columns.items())
    links = [weakest_link(result) if result else "" for result in alone]
    if any(links) and (width := max(map(len, ["Statement's weakest link", *links]))) <= room:
        columns["Statement's weakest link"], room = list(map(Text, links)), room - width - 2
    titles = [one_line(result.title) if result else "" for result in alone]
    if any(titles) and room >= _NARROWEST_TITLE:
        columns["Title"] = [Text(shorten(title, room, placeholder="…")) for title in titles]
    table = Table(*columns, box=None, padding=(0, 2, 0, 0), pad_edge=False)
    for cells in zip(*columns.values(), strict=True):
        table.add_row(*cells)
    screen.print(table)
    narrowed = ", ".join(f"{r.name} {r.scope}" for row in rows if row.results[1:] for r in row.results if r.scope)
    notes = {
        "* Added here.": any(result.beyond for result in run.results),
        "A group shows its weakest verdicts.": None in alone,
        f"Narrower than printed: {narrowed}.": narrowed,
    }
    shown = [note for note, applies in notes.items() if applies]
    screen.say(" ".join([*shown, grid_summary(run)]).rstrip())


def _print_unsettled(screen: Screen, run: Run) -> None:
    for claim in run.unsettled:
        if claim.file:
            print_links(screen, [claim])
            continue
        screen.say_verdict(claim.id, claim_verdict(claim))
        screen.say(claim.statement, 2)  # As typed, so that it can be found in the proof file.
        screen.say_lines(findings(claim), 2)
        screen.print()


def print_summary(run: Run) -> None:
    screen = Screen()
    links = [claim for claim in run.claims if claim.file]
    print_links(screen, links)
    others = replace(run, results=tuple(r for r in run.results if not any(claim.file for claim in r.claims)))
    if links and not others.results:
        screen.say(tally(links) + " Nothing was checked." * all(c.verdict == "assumed" for c in links), style="bold")
        return
    _print_table(screen, others)
    screen.print()
    _print_unsettled(screen, others)
    screen.say(" ".join(headline(run)), style="bold")


def print_hunt(run: Run) -> None:
    screen = Screen()
    _print_unsettled(screen, run)
    hunted = [claim for claim in run.claims if claim.verdict != "assumed"]
    new = sum(claim.verdict in FAILED for claim in run.unsettled)
    screen.say(f"Counterexamples to {counted(new, 'claim')}." if new else "No new counterexample. That is no proof.")
    screen.say(
        f"{counted(len(hunted), 'claim')}, up to {run.grid.examples} examples each, seed {run.grid.seed}: "
        f"{sum(claim.points for claim in hunted)} examples met the hypotheses."
    )
    if declared := [claim.verdict in FAILED for claim in hunted if claim.erratum]:
        screen.say(f"Declared errata found again: {sum(declared)} of {len(declared)}.")
