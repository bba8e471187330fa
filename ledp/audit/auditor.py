"""All the checks, in one pass over the transcript."""

from pydantic import BaseModel, ConfigDict, Field

from ledp.audit.costs import Costs, RoundCost
from ledp.audit.findings import Check, Finding, Verdict, verdict_of
from ledp.audit.replay import Replay
from ledp.audit.structure import Structure
from ledp.errors import InputError
from ledp.graphs.graph import Graph
from ledp.privacy.accounting import Budget
from ledp.transcript.reader import FILE_NAME, Transcript


class Audit(BaseModel):
    """`epsilon` and `delta` are what was spent; `budget` is what was declared."""

    model_config = ConfigDict(frozen=True)

    verdict: Verdict
    epsilon: float
    delta: float
    budget: Budget
    checks: list[str]  # those that were made
    rounds: list[RoundCost] = Field(repr=False)
    findings: list[Finding]


def audit(transcript: Transcript, graph: Graph | None = None) -> Audit:
    """Check a transcript alone, or also against the true graph."""
    header = transcript.header
    if header.sealed:
        raise InputError(
            f"{transcript.path} is the trusted party's own record, and has no guarantee to check. "
            f"Audit the {FILE_NAME} beside it."
        )
    structure, costs = Structure(transcript), Costs(header)
    checks: list[Check] = [costs, Replay(header)]
    for round in structure.rounds("Auditing"):
        for check in checks:
            check.see(round)
    for check in checks:
        check.finish()
    findings = [finding for check in checks for finding in check.findings]
    findings += [structure.finding] if structure.finding else []
    findings += [
        Finding(
            check="sensitivity",
            severity="undetermined",
            message=f"{kind} is not ledp's own, so its declared sensitivity is only a claim.",
            round=round,
        )
        for kind, round in costs.unproven.items()
    ]
    epsilon, delta = costs.ledger.spent()
    return Audit(
        verdict=verdict_of(findings),
        epsilon=epsilon,
        delta=delta,
        budget=header.budget,
        checks=["structure", *(check.name for check in checks if check.made)],
        rounds=costs.rounds,
        findings=findings,
    )
