# Raw files are listed in `params` with their size and time of change. As `input` they could not
# have braces in their paths, and a file replaced by an older copy would go unnoticed.
rule reduce_points:
    output:
        "datasets/{case}/points.nc",
    params:
        arguments=RUN.arguments("recordings", "reduction"),
        code=RUN.code("reduce_points.py"),
    script:
        "../scripts/reduce_points.py"


rule reduce_field:
    output:
        "datasets/{case}/{field}.nc",
    wildcard_constraints:
        field="field(_[xyz]{2})?",
    params:
        arguments=RUN.arguments("recordings", "field"),
        code=RUN.code("reduce_field.py"),
    script:
        "../scripts/reduce_field.py"


rule compare_instruments:
    input:
        lambda wildcards: RUN.measured(wildcards.case),
    output:
        "datasets/{case}/agreement.nc",
    params:
        arguments=RUN.arguments("setup", "agreement"),
        code=RUN.code("compare_instruments.py"),
    script:
        "../scripts/compare_instruments.py"


rule fit_profiles:
    input:
        measured=lambda wildcards: RUN.measured(wildcards.case),
        empty=RUN.empty_tunnel,
    output:
        planes="datasets/{case}/planes.nc",
        base_flow="datasets/{case}/base_flow.nc",
        profiles="datasets/{case}/profiles.nc",
    params:
        arguments=RUN.arguments("setup", "profiles"),
        code=RUN.code("fit_profiles.py"),
    script:
        "../scripts/fit_profiles.py"
