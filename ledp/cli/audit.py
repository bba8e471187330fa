"""`ledp audit`."""

from typing import TYPE_CHECKING

import typer

from ledp.cli import options, terminal

if TYPE_CHECKING:
    from ledp.audit.auditor import Audit
    from ledp.audit.costs import RoundCost
    from ledp.audit.findings import Finding


def audit(
    run: options.RunArgument,
    plugins: options.Plugins = None,
    everything: options.All = False,
    as_json: options.Json = False,
) -> None:
    """Recompute each round's privacy cost, and give a verdict."""
    from ledp.audit import auditor
    from ledp.transcript.reader import Transcript

    options.load_plugins(plugins)
    report = auditor.audit(Transcript(run))
    if as_json:
        terminal.print_json(report.model_dump())
    else:
        _print_costs(report.rounds, everything)
        print_findings(report.findings)
        terminal.say()
        terminal.say(f"Checks made: {', '.join(report.checks)}.")
        verdict = f"Verdict: {report.verdict}: {spending(report)}"
        terminal.say(verdict, terminal.VERDICT_STYLES[report.verdict])
    raise typer.Exit(options.EXIT_STATUS[report.verdict])


def spending(report: "Audit") -> str:
    budget = report.budget
    return (
        f"spent ε = {report.epsilon:.4g}, δ = {report.delta:.3g} "
        f"of ε = {budget.epsilon:g}, δ = {budget.delta:g}"
    )


def print_findings(findings: "list[Finding]", aside: bool = False) -> None:
    if findings and not aside:
        terminal.say()
    for finding in findings:
        place = [finding.check]
        place += [] if finding.round is None else [f"round {finding.round}"]
        place += [] if finding.node is None else [f"node {finding.node}"]
        text = f"{finding.severity.upper()} ({', '.join(place)}): {finding.message}"
        if aside:
            terminal.notice(text)
        else:
            terminal.say(text, terminal.VERDICT_STYLES.get(finding.severity))


def _print_costs(rounds: "list[RoundCost]", everything: bool) -> None:
    central = any(row.cost and row.sensitivity is None for row in rounds)
    asked, basis = ("mechanism", "by") if central else ("statistic", "sensitivity")
    headings = [">round", asked, "noise", basis, "cost", ">total ε", ">total δ"]
    rows = [
        [r.round, r.statistic, r.noise, _basis(r), _cost(r), f"{r.epsilon:.4f}", f"{r.delta:.3g}"]
        for r in rounds
    ]
    terminal.print_table(headings, terminal.abridged(rows, everything))
    for row in rounds:
        if row.cost and row.cost.stepwise_epsilon is not None:
            terminal.say(
                f"Round {row.round}: its steps add up to ε = {row.cost.stepwise_epsilon:,.4g}; "
                f"{row.cost.rule} charges ε = {row.cost.epsilon:.4g}."
            )


def _basis(row: "RoundCost") -> str:
    if row.cost is None:
        return ""
    if row.sensitivity is None:
        return row.cost.rule
    return f"L2 {row.sensitivity.l2:.4g}" if row.cost.mu_squared else f"L1 {row.sensitivity.l1:.4g}"


def _cost(row: "RoundCost") -> str:
    if row.cost is None:
        return "refused" if row.refused else "unknown"
    parts = {"μ²": row.cost.mu_squared, "ε": row.cost.epsilon, "δ": row.cost.delta}
    return ", ".join(f"{unit}={value:.3g}" for unit, value in parts.items() if value) or "0"
