from wakeline.instruments.chunks import save_chunk
from wakeline.instruments.piv.tally import Tally

chunk, outlier_threshold = job.arguments
save_chunk(chunk, Tally.of(chunk, outlier_threshold).plain(), job.output[0])
