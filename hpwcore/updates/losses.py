"""Verifies a network that is to survive a loss: every vertex is taken out in turn."""

from collections.abc import Callable

import attrs

from hpwcore._util.execution import Run
from hpwcore.construction.parts import Parts
from hpwcore.construction.plan import plan_of
from hpwcore.errors import InputError
from hpwcore.updates.updating import without
from hpwcore.verification.verifier import Verification, Witness


@attrs.frozen
class LossVerification(Verification):
    """`max_stretch` and `max_hops` cover the routes after each loss too; the other figures are of the whole network.

    Attributes:
        n_losses: How many single losses were checked and found sound.
    """

    n_losses: int = 0


def verify_losses(
    parts: Parts, whole: Verification, check: Callable[[Parts, Run], Verification], run: Run
) -> LossVerification:
    """Extend the verdict on a sound network to what remains after each loss."""
    n, plan = len(parts.overlay), plan_of(parts)
    found = LossVerification(**attrs.asdict(whole, recurse=False))
    run.begin("Checking every loss")
    for row in range(n if n > 1 else 0):
        run.report(row, n)
        try:
            rest = without(parts, row, run.serial(quiet=True), plan)
        except InputError as error:
            return attrs.evolve(found, ok=False, witness=Witness(row, row, str(error)))
        # The promise is the whole network's, whatever the rest may say of itself.
        after = check(
            attrs.evolve(rest, guarantee=attrs.evolve(parts.guarantee, hops=rest.guarantee.hops)),
            run.serial(quiet=True),
        )
        if (witness := after.witness) is not None:
            source, target = (end + (end >= row) for end in (witness.source, witness.target))
            return attrs.evolve(
                found, ok=False, witness=Witness(source, target, f"without row {row}, {witness.reason}")
            )
        worst = {
            "max_stretch": max(found.max_stretch, after.max_stretch),
            "max_hops": max(found.max_hops, after.max_hops),
        }
        found = attrs.evolve(found, n_losses=row + 1, **worst)  # type: ignore[arg-type]
    return found
