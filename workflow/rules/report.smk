# Which figures a case has depends on its data, so the output is their index.
rule draw_figures:
    input:
        own=lambda wildcards: RUN.datasets(wildcards.case),
        reference=RUN.linked("reference", "profiles"),
    output:
        "figures/index/{case}.json",
    threads: 1
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        arguments=RUN.arguments("look", "colours"),
        code=RUN.code("draw_figures"),
    run:
        work(rule, input, output, params)


rule write_report:
    input:
        datasets=[path for case in RUN.plan.cases for path in RUN.datasets(case)],
        across=RUN.across_cases,
        figures=[f"figures/index/{case}.json" for case in RUN.plan.cases],
    output:
        page=report("report.html", category="Report"),
        constants="constants.yaml",
        tables=[report(f"tables/{name}.csv", category="Tables") for name in RUN.tables],
        latex=expand("tables/{name}.tex", name=["cases", "stations", "parameters", "models"]),
    threads: 1
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        arguments=RUN.arguments("heading", "look", "truth"),
        code=RUN.code("write_report"),
    run:
        work(rule, input, output, params)
