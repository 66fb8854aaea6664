rule trace_interfaces:
    input:
        RUN.cross_planes,
    output:
        "datasets/{case}/interfaces.nc",
    params:
        arguments=RUN.arguments("cross_planes", "is_round", "interface"),
        code=RUN.code("trace_interfaces.py"),
    script:
        "../scripts/trace_interfaces.py"


rule measure_entrainment:
    input:
        field=RUN.cross_planes,
        traces="datasets/{case}/interfaces.nc",
    output:
        "datasets/{case}/entrainment.nc",
    params:
        arguments=RUN.arguments("setup", "interface"),
        code=RUN.code("measure_entrainment.py"),
    script:
        "../scripts/measure_entrainment.py"
