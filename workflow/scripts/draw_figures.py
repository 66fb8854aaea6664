from pathlib import Path

from wakeline.report.case import load_cases
from wakeline.report.figures import draw_case

(case,) = load_cases(job.input.own, job.input.reference)
draw_case(case, Path("figures"), Path(job.output[0]))
