# Wakeline: snakemake -c all --config campaign=DIR [results=DIR] [raw=DIR]

from wakeline.pipeline.run import Run
from wakeline.pipeline.workers import work


configfile: f"{workflow.basedir}/config/config.yaml"


RUN = Run.from_config(config, workflow.is_main_process)


# Snakemake's record of what made each file then stays with the results, wherever it is started.
workdir: RUN.results


rule all:
    input:
        "report.html",


include: "workflow/rules/measure.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/interface.smk"
include: "workflow/rules/report.smk"


onstart:
    RUN.start()


onsuccess:
    RUN.finish()


onerror:
    RUN.fail()
