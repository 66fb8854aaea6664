from wakeline.instruments.points import reduce_points

recordings, settings = job.arguments
job.save(reduce_points(recordings, settings, job.input))
