# Raw files are listed in `params` with their size and time of change. As `input` they could not
# have braces in their paths, and a file replaced by an older copy would go unnoticed.
rule reduce_records:
    output:
        "chunks/{case}/records/{key}.npz",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        arguments=RUN.arguments("chunk", "reduction"),
        code=RUN.code("reduce_records"),
    run:
        work(rule, input, output, params)


rule tally_snapshots:
    output:
        "chunks/{case}/snapshots/{key}.npz",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        arguments=RUN.arguments("chunk", "outlier_threshold"),
        code=RUN.code("tally_snapshots"),
    run:
        work(rule, input, output, params)


rule reduce_points:
    input:
        RUN.chunk_files,
    output:
        "datasets/{case}/points.nc",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        arguments=RUN.arguments("recordings", "reduction"),
        code=RUN.code("reduce_points"),
    run:
        work(rule, input, output, params)


rule reduce_field:
    input:
        RUN.chunk_files,
    output:
        "datasets/{case}/{field}.nc",
    wildcard_constraints:
        field="field(_[xyz]{2})?",
    threads: 1
    resources:
        mem_mb=4000,
        runtime=120,
    params:
        arguments=RUN.arguments("recordings", "field"),
        code=RUN.code("reduce_field"),
    run:
        work(rule, input, output, params)


rule compare_instruments:
    input:
        lambda wildcards: RUN.measured(wildcards.case),
    output:
        "datasets/{case}/agreement.nc",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        arguments=RUN.arguments("setup", "agreement"),
        code=RUN.code("compare_instruments"),
    run:
        work(rule, input, output, params)


rule fit_profiles:
    input:
        measured=lambda wildcards: RUN.measured(wildcards.case),
        empty=RUN.empty_tunnel,
    output:
        planes="datasets/{case}/planes.nc",
        base_flow="datasets/{case}/base_flow.nc",
        profiles="datasets/{case}/profiles.nc",
    threads: 1
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        arguments=RUN.arguments("setup", "profiles"),
        code=RUN.code("fit_profiles"),
    run:
        work(rule, input, output, params)
