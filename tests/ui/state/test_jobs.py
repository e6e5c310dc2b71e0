from tolstudio.ui.state.jobs import Job, JobRunner


def test_an_older_jobs_results_are_dropped(user):
    runner, received = JobRunner(user.window), []
    for number in range(5):
        runner.start(Job(lambda *_, number=number: number, received.append))
    user.settle()
    assert received == [4]
