"""Renews the tables and figures of docs/results.md from a folder of `hopcache reproduce`.

A table stands between the lines `<!-- table: PAPER -->` and `<!-- end -->`. Prose is left alone.
"""

import csv
import json
import re
import shutil
import sys
from collections import Counter
from pathlib import Path
from typing import Any

PAGE = Path("docs/results.md")
TABLE = r"(<!-- table: (\w+) -->\n).*?(<!-- end -->)"
SETTINGS = ("paper", "manet")
VERDICTS = ("holds", "does not hold", "undecided")
COMMON_STUDY = "common-schemes"
# Heading, metric, scale and decimals.
COMMON_COLUMNS = (
    ("hops", "hops.mean", 1, 2),
    ("latency, ms", "latency_s.mean", 1000, 0),
    ("cache hits, %", "hit_ratio.caches", 100, 1),
    ("energy per query, mJ", "energy.per_query_j", 1000, 0),
    ("stale, %", "queries.stale_share", 100, 2),
    ("failed, %", "queries.failed_share", 100, 1),
)

Claim = dict[str, Any]


def markdown(headings: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [headings, ["---"] * len(headings), *rows])


def paper_of(claim: Claim) -> str:
    return str(claim["study"]).partition("-")[0]


def tally(judged: list[Claim]) -> str:
    counts = Counter(each["verdict"] for each in judged)
    return "/".join(str(counts[verdict]) for verdict in VERDICTS)


def verdict_cell(claim: Claim) -> str:
    mark = "" if claim["verdict"] == "undecided" else "**"
    return f"{mark}{claim['verdict']}{mark} {tally(claim['comparisons'])}"


def paper_table(claims: list[Claim], paper: str) -> str:
    rows: dict[tuple[str, str], list[str]] = {}
    for claim in claims:
        study = claim["study"]
        if paper_of(claim) == paper:
            is_first = all(study != earlier for earlier, _ in rows)
            link = f"[{study.partition('-')[2]}](../studies/{study}.ini)" if is_first else ""
            row = rows.setdefault((study, claim["claim"]), [link, claim["says"]])
            row.append(verdict_cell(claim))
    if not rows:
        sys.exit(f"the folder has no verdict on {paper}; run `hopcache reproduce` for all papers")
    return markdown(["study", "claim", *SETTINGS], list(rows.values()))


def overview_table(claims: list[Claim]) -> str:
    groups: dict[str, dict[str, list[Claim]]] = {}
    for claim in claims:
        groups.setdefault(paper_of(claim), {}).setdefault(claim["setting"], []).append(claim)
    rows = [[f"`{paper}`", *map(tally, settings.values())] for paper, settings in groups.items()]
    return markdown(["/".join(VERDICTS), *SETTINGS], rows)


def common_table(folder: Path) -> str:
    with (folder / COMMON_STUDY / "means.csv").open(newline="") as file:
        means = {(row["scheme"], row["metric"]): row for row in csv.DictReader(file)}
    rows = [[f"`{scheme}`"] for scheme in dict.fromkeys(scheme for scheme, _ in means)]
    for row in rows:
        for _, metric, scale, decimals in COMMON_COLUMNS:
            found = means[row[0].strip("`"), metric]
            mean, ci95 = float(found["mean"]) * scale, float(found["ci95"]) * scale
            row.append(f"{mean:.{decimals}f} ±{ci95:.{decimals}f}")
    return markdown(["scheme", *(column[0] for column in COMMON_COLUMNS)], rows)


def main(folder: Path) -> None:
    verdicts = json.loads((folder / "verdicts.json").read_text())
    if verdicts["quick"]:
        sys.exit(f"{folder} holds a quick look; run `hopcache reproduce` without --quick")
    claims = verdicts["claims"]
    special = {"overview": overview_table(claims), "common": common_table(folder)}

    def renew(match: re.Match[str]) -> str:
        return f"{match[1]}\n{special.get(match[2]) or paper_table(claims, match[2])}\n{match[3]}"

    page = re.sub(TABLE, renew, PAGE.read_text(), flags=re.S)
    for name in re.findall(r"\(figures/([\w-]+)\.svg\)", page):
        source = COMMON_STUDY if name == "common" else name
        shutil.copyfile(folder / f"{source}.svg", PAGE.parent / "figures" / f"{name}.svg")
    PAGE.write_text(page)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
