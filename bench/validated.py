"""The validated method, then `train` with its values and another seed.

Usage: validated.py PROGRAM
"""

from program import ROOT, gradients, run, verdict

DELTA, TRIALS, SECONDS, GRADIENTS = 0.05, 200, 30, 1e6


def compare(name: str, epsilon: float) -> None:
    path = ROOT / "examples" / f"{name}.yaml"
    goal = ["--epsilon", epsilon, "--delta", DELTA]
    report, seconds = run("prescribe", path, "--method", "validated", *goal)
    answer = report["prescriptions"]["validated"]
    if answer["guarantee"] != "statistical":
        print(f"{name}: {answer['reason']}: missed")
        return
    values = ["--eta", answer["eta"], "--steps", answer["N"], "--batch", answer["M"]]
    trials = run("train", path, *values, "--trials", TRIALS, "--seed", 1)[0]["trials"]
    limit = answer["reference"]["cost"] + epsilon
    failed = sum(not trial["stable"] or trial["cost"] > limit for trial in trials)
    met = seconds <= SECONDS and gradients(answer) <= GRADIENTS and failed <= DELTA * TRIALS
    print(
        f"{name:<11} epsilon {epsilon:<5} {seconds:5.1f} s (target {SECONDS})  "
        f"N*M {gradients(answer):.2g} (target {GRADIENTS:.0g})  "
        f"{failed} of {TRIALS} reseeded trials fail (target {DELTA * TRIALS:.0f}): {verdict(met)}"
    )


compare("cartpole", 1)
compare("pendulum", 1)
compare("two-masses", 0.01)
