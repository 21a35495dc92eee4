"""Named conformance checks for every kind of backend.

`harness` says which checks a kind gets, and runs them. `subject` puts a backend into trials on the inputs of `samples`.
The checks of one kind stand in the file of that name; `common`, `updates` and `claims` hold those that kinds share.

```text
@parametrize_with_checks(MyTree(), "my-metric:scale=2")
def test_conformance(check):
    check()
```
"""

from hpwcore.testing.harness import Check, CheckResult, check_backend, checks_for, parametrize_with_checks
from hpwcore.testing.subject import CheckFailed

__all__ = ["Check", "CheckFailed", "CheckResult", "check_backend", "checks_for", "parametrize_with_checks"]
