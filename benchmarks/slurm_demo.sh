#!/usr/bin/env bash
# The demo through a real single-node SLURM, against a local run: benchmarks/slurm_demo.sh FOLDER
# Needs root, Debian's slurm-wlm and munge, and Wakeline with its `slurm` extra on the PATH.
# The daemons live in namespaces of their own, end with them, and leave the machine as it was.
set -euo pipefail
if [[ ${1:?name a new folder for the results} != --inside ]]; then
    mkdir "$1"
    exec unshare --net --uts --mount --pid --fork --kill-child --mount-proc "$0" --inside "$(realpath "$1")"
fi
cd "$2"
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo
mount -t tmpfs tmpfs /run
mkdir etc state spool /run/munge
cat > etc/slurm.conf <<END
ClusterName=demo
SlurmctldHost=localhost
SlurmUser=root
AuthType=auth/munge
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdLogFile=$PWD/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=600
NodeName=localhost CPUs=$(nproc) RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
END
mount --bind etc /etc/slurm
mungekey --create --keyfile "$PWD/munge.key"
munged --foreground --force --key-file "$PWD/munge.key" --seed-file "$PWD/munge.seed" &> munged.log &
sleep 1
slurmctld -D &> /dev/null &
slurmd -D &> /dev/null &
timeout 60 bash -c 'until sinfo --noheader --format %T 2> /dev/null | grep -qx idle; do sleep 1; done'

wakeline simulate diffuser demo
wakeline run demo --results local
wakeline run demo --results cluster -- --profile slurm --slurm-status-command squeue \
    --slurm-no-account --slurm-init-seconds-before-status-checks 2 \
    --seconds-between-status-checks 2 &> cluster.log
diff --recursive local/tables cluster/tables
echo "$(grep -c 'has been submitted' cluster.log) SLURM jobs gave the same tables as the local run."
