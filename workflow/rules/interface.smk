rule trace_interfaces:
    input:
        RUN.cross_planes,
    output:
        "datasets/{case}/interfaces.nc",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=240,
    params:
        arguments=RUN.arguments("cross_planes", "is_round", "interface"),
        code=RUN.code("trace_interfaces"),
    run:
        work(rule, input, output, params)


rule measure_entrainment:
    input:
        field=RUN.cross_planes,
        traces="datasets/{case}/interfaces.nc",
    output:
        "datasets/{case}/entrainment.nc",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        arguments=RUN.arguments("setup", "interface"),
        code=RUN.code("measure_entrainment"),
    run:
        work(rule, input, output, params)
