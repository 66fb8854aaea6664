rule fit_laws:
    input:
        "datasets/{case}/profiles.nc",
    output:
        "datasets/{case}/laws.nc",
    params:
        arguments=RUN.arguments("setup", "laws"),
        code=RUN.code("fit_laws.py"),
    script:
        "../scripts/fit_laws.py"


rule run_checks:
    input:
        profiles="datasets/{case}/profiles.nc",
        reference=RUN.linked("reference", "profiles", "laws"),
        other_speeds=RUN.linked("other_speeds", "profiles"),
    output:
        "datasets/{case}/checks.nc",
    params:
        arguments=RUN.arguments("checks"),
        code=RUN.code("run_checks.py"),
    script:
        "../scripts/run_checks.py"


rule compare_models:
    input:
        base_flow="datasets/{case}/base_flow.nc",
        profiles="datasets/{case}/profiles.nc",
        reference=RUN.linked("reference", "profiles", "laws"),
        single=RUN.linked("single_wake", "profiles"),
    output:
        "datasets/{case}/models.nc",
    params:
        arguments=RUN.arguments("setup", "models"),
        code=RUN.code("compare_models.py"),
    script:
        "../scripts/compare_models.py"


rule weigh_generator:
    input:
        "datasets/{case}/profiles.nc",
    output:
        "datasets/{case}/balance.nc",
    params:
        arguments=RUN.arguments("balance"),
        code=RUN.code("weigh_generator.py"),
    script:
        "../scripts/weigh_generator.py"


rule relate_cases:
    input:
        RUN.of_wakes("base_flow", "profiles", "laws", "checks", "models"),
    output:
        "datasets/campaign.nc",
    params:
        arguments=RUN.arguments("relations"),
        code=RUN.code("relate_cases.py"),
    script:
        "../scripts/relate_cases.py"
