from wakeline.instruments.piv.field import reduce_field

recordings, settings = job.arguments
job.save(reduce_field(recordings, settings, job.input))
