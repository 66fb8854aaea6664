rule fit_laws:
    input:
        "datasets/{case}/profiles.nc",
    output:
        "datasets/{case}/laws.nc",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        arguments=RUN.arguments("setup", "laws"),
        code=RUN.code("fit_laws"),
    run:
        work(rule, input, output, params)


rule run_checks:
    input:
        profiles="datasets/{case}/profiles.nc",
        reference=RUN.linked("reference", "profiles", "laws"),
        other_speeds=RUN.linked("other_speeds", "profiles"),
    output:
        "datasets/{case}/checks.nc",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        arguments=RUN.arguments("checks"),
        code=RUN.code("run_checks"),
    run:
        work(rule, input, output, params)


rule compare_models:
    input:
        base_flow="datasets/{case}/base_flow.nc",
        profiles="datasets/{case}/profiles.nc",
        reference=RUN.linked("reference", "profiles", "laws"),
        single=RUN.linked("single_wake", "profiles"),
    output:
        "datasets/{case}/models.nc",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        arguments=RUN.arguments("setup", "models"),
        code=RUN.code("compare_models"),
    run:
        work(rule, input, output, params)


rule weigh_generator:
    input:
        "datasets/{case}/profiles.nc",
    output:
        "datasets/{case}/balance.nc",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        arguments=RUN.arguments("balance"),
        code=RUN.code("weigh_generator"),
    run:
        work(rule, input, output, params)


rule relate_cases:
    input:
        RUN.of_wakes("base_flow", "profiles", "laws", "checks", "models"),
    output:
        "datasets/campaign.nc",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        arguments=RUN.arguments("relations"),
        code=RUN.code("relate_cases"),
    run:
        work(rule, input, output, params)
