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
        code=RUN.code("draw_figures"),
    run:
        work(rule, input, output, params)


rule write_report:
    input:
        datasets=[path for case in RUN.plan.cases for path in RUN.datasets(case)],
        across=RUN.across_cases,
        figures=[f"figures/index/{case}.json" for case in RUN.plan.cases],
    output:
        page="report.html",
        constants="constants.yaml",
        tables=[f"tables/{name}.csv" for name in RUN.tables],
    threads: 1
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        arguments=RUN.arguments("heading", "truth"),
        code=RUN.code("write_report"),
    run:
        work(rule, input, output, params)
