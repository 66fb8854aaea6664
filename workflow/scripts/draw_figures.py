from pathlib import Path

from wakeline.report.case import load_cases
from wakeline.report.figures import draw_case

(case,) = load_cases(job.input.own, job.input.reference)
look, colours = job.arguments
draw_case(case, look, colours, Path("figures"), Path(job.output[0]))
