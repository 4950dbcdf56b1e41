# FASTA or FASTQ files to index, in order.
references: [genome.fa.gz]

# The sorting is split into this many jobs.
parts: 8

# Each entry becomes one job and one table, results/NAME.tsv. For example:
#   guides: {command: locate, file: guides.fa, options: [-k, 3]}
#   assembly: {command: match, file: assembly.fa, options: [--mode, mum]}
# The command is count, locate, records, match or matstats.
queries: {}

# Whether to prove the tree right (verify --deep), or check the checksums alone.
deep: true

# Each job asks for this many cores and MiB. The builder holds itself to its share; a query or a
# check runs fastest when the whole index fits in its share.
threads: 4
memory_mib:
  prepare: 8192
  part: 8192
  merge: 8192
  verify: 32768
  query: 32768
