"""Named conformance checks for metrics, trees, choosers, builders and routers.

```text
@parametrize_with_checks(MyTree(), "my-metric:scale=2")
def test_conformance(check):
    check()
```
"""

from hpwcore.testing.harness import Check, CheckResult, check_backend, checks_for, parametrize_with_checks
from hpwcore.testing.subject import CheckFailed

__all__ = ["Check", "CheckFailed", "CheckResult", "check_backend", "checks_for", "parametrize_with_checks"]
