"""What is wrong with a user's file, in a clause."""

from pydantic import ValidationError


def first_fault(error: ValidationError) -> str:
    """An unknown key comes first: a misspelt one also leaves the right one missing."""
    faults = error.errors(include_url=False, include_input=False)
    fault = next((each for each in faults if each["type"] == "extra_forbidden"), faults[0])
    # Pydantic's own steps, such as the members of a union, have brackets in their names.
    steps = [
        str(step + 1) if isinstance(step, int) else step[:40]
        for step in fault["loc"]
        if isinstance(step, int) or "[" not in step or fault["type"] == "extra_forbidden"
    ]
    if fault["type"] == "extra_forbidden":
        clause = f"the key {steps.pop()!r} is unknown"
    elif fault["type"] == "missing":
        clause = f"{steps.pop()!r} is missing"
    else:
        clause = fault["msg"].removeprefix("Value error, ")[:300]
        clause = clause[:1].lower() + clause[1:]
    where = f" (at {' '.join(steps[:10])})" if steps else ""
    return " ".join(f"{clause}{where}".split())
