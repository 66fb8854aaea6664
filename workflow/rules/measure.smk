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


rule fit_profiles:
    input:
        points="datasets/{case}/points.nc",
        empty=RUN.linked("base_case", "points"),
    output:
        base_flow="datasets/{case}/base_flow.nc",
        profiles="datasets/{case}/profiles.nc",
    params:
        arguments=RUN.arguments("setup", "profiles"),
        code=RUN.code("fit_profiles.py"),
    script:
        "../scripts/fit_profiles.py"
