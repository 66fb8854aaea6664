from wakeline.instruments.chunks import save_chunk
from wakeline.instruments.points import reduce_records

chunk, settings = job.arguments
save_chunk(chunk, reduce_records(chunk, settings), job.output[0])
